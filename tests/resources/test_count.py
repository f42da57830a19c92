"""Counts against circuits that are really unrolled."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from qiskit.circuit.library import RZGate
from qiskit.circuit.random import random_circuit
from qiskit.synthesis import gridsynth_rz

from qmedr_qiskit import QMEDR, Recipe
from qmedr_qiskit.encodings import exponential, from_matrix, gram
from qmedr_qiskit.gates.base import Repeat
from qmedr_qiskit.gates.inner_products import distance_estimation
from qmedr_qiskit.gates.lowering import lower
from qmedr_qiskit.resources import count

X = np.array([[1.0, 0.1], [-0.9, 0.2], [0.3, -0.4], [-0.2, 0.3]])


def fitted(**options):
    coarse = {"precision": 0.9, "failure_probability": 0.2, "random_state": 0}
    return QMEDR(n_components=1, n_neighbors=1, backend="emulator", **coarse | options).fit(X)


def assert_equals_unrolled(circuit, measures):
    counted, flat = count(circuit, rotation_error=1e-3), lower(circuit)
    assert measures(flat.count_ops()).items() <= counted.to_dict().items()
    basic = transpile(flat, basis_gates=["cx", "u"], optimization_level=0)
    assert counted.two_qubit_gates == basic.count_ops()["cx"]
    assert counted.depth >= basic.depth(lambda item: item.name != "measure")
    assert counted.qubits == basic.num_qubits


@pytest.mark.parametrize("recipe", [Recipe(), Recipe(hermitian_form="dilation")], ids=str)
def test_the_spectrum_stage_of_a_fit_equals_its_flat_circuit(recipe, measures):
    assert_equals_unrolled(fitted(recipe=recipe).circuit("spectrum"), measures)


@pytest.mark.parametrize("stage", ["spectrum", "digital"])
def test_the_shallow_stages_equal_their_flat_circuits(stage, measures):
    assert_equals_unrolled(fitted(recipe="shallow", precision=0.1).circuit(stage), measures)


def test_estimation_with_its_arithmetic_equals_its_flat_circuit(measures):
    assert_equals_unrolled(distance_estimation(X, X[:3], precision=1.0), measures)


@pytest.mark.parametrize("seed", range(4))
def test_a_circuit_of_library_gates_equals_its_flat_circuit(seed, measures):
    circuit = random_circuit(5, 6, max_operands=3, measure=True, seed=seed)
    flat = transpile(lower(circuit), basis_gates=["cx", "u"], optimization_level=0)
    assert count(circuit).two_qubit_gates == flat.count_ops()["cx"]
    assert count(circuit).oracle_queries == 0


@pytest.mark.parametrize("stage", ["spectrum", "digital", "analog"])
@pytest.mark.parametrize("recipe", [Recipe(), Recipe(readout="squared")], ids=str)
def test_a_whole_stage_equals_the_sum_over_its_definitions(stage, recipe, by_definitions):
    circuit = fitted(recipe=recipe).circuit(stage)
    counted = count(circuit, rotation_error=1e-3)
    assert by_definitions([(circuit, 1)]).items() <= counted.to_dict().items()
    assert by_definitions([(circuit, 1)], qram=True).items() <= counted.with_qram.to_dict().items()


def test_a_matrix_takes_one_query_to_each_oracle_and_only_its_swaps_with_qram():
    counted = count(from_matrix(np.arange(64.0).reshape(8, 8)))
    assert {name: part.oracle_queries for name, part in counted.by_gate.items()} == {
        "O2": 1,
        "O3": 1,
        "other": 0,
    }
    assert (counted.qubits, counted.two_qubit_gates) == (6, 8 * 7 + 6 + 9)
    assumed = counted.with_qram
    assert (assumed.oracle_queries, assumed.two_qubit_gates, assumed.t_gates) == (2, 9, 0)
    assert assumed.depth == assumed.deepest_circuit == 9 + 2
    assert assumed.with_qram.to_dict() == assumed.to_dict()


def test_a_huge_power_is_counted_exactly():
    gate = exponential(gram(X / 2), -1.0, 1e-3)
    assert count(Repeat(gate, 3**50)).two_qubit_gates == 3**50 * count(gate).two_qubit_gates


def test_the_steps_of_a_circuit_are_its_boxes_by_label():
    circuit, u = QuantumCircuit(4), from_matrix(X, "X")
    for _ in range(2):
        circuit.append(u, range(4))
        circuit.cx(0, 1)
    circuit.measure_all()
    steps = {name: step.two_qubit_gates for name, step in count(circuit).by_step.items()}
    assert steps == {"X": 2 * count(u).two_qubit_gates, "cx": 2}


def test_an_empty_circuit_costs_nothing():
    counted = count(QuantumCircuit(3))
    assert (counted.qubits, counted.t_gates, counted.with_qram.depth) == (3, 0, 0)
    assert "total" in repr(counted)


@pytest.mark.parametrize("error", [1e-3, 1e-6, 1e-10, 1e-16])
def test_t_gates_are_those_that_qiskit_synthesises(error):
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 10)
    made = [gridsynth_rz(angle, error).count_ops() for angle in angles]
    mean = np.mean([gates.get("t", 0) + gates.get("tdg", 0) for gates in made])
    assert count(RZGate(0.3), rotation_error=error).t_gates == pytest.approx(mean, abs=2.5)


@pytest.mark.parametrize("times", [1, 999, 10**12])
def test_by_default_the_rotations_of_a_circuit_err_by_a_thousandth_in_all(times):
    counted = count(Repeat(from_matrix(X), times))
    assert 1e-4 < counted.rotations * counted.rotation_error <= 1e-3


@pytest.mark.parametrize("error", [0, 1, -1e-3, float("nan"), "fine", True])
def test_a_bad_rotation_error_is_refused(error):
    with pytest.raises(ValueError, match="rotation_error must be above 0 and below 1"):
        count(RZGate(0.3), rotation_error=error)


def test_what_cannot_be_counted_is_named():
    with pytest.raises(ValueError, match="'mystery' has no definition"):
        count(Gate("mystery", 2, []))
    with pytest.raises(TypeError, match=r"got QMEDR.*resources\(\)"):
        count(QMEDR())
