"""Minimum and maximum finding, held to NumPy's and to Grover's closed form."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer.primitives import SamplerV2

from qmedr_qiskit.backends import EmulatorSampler, GateSampler
from qmedr_qiskit.gates import TableLookup, find_maximum, find_minimum, search_round
from qmedr_qiskit.gates.minimum_finding import patience
from qmedr_qiskit.signal.schedule import Schedule, durr_hoyer

TABLES = {
    "reals": np.random.default_rng(0).normal(size=37),
    "ties": [4, -3, 9, -3, 9, 0],
    "one entry": [2.5],
    "all equal": [0.0] * 5,
    "booleans": [True, False, True],
    "last digit": 1 + np.random.default_rng(1).permutation(20) * 2.0**-52,
    "every scale": [1e300, 3e-310, -5e-324, 0.0, 1e-9, 7.0, -0.0, 0.99e300],
    "large integers": 2**52 + np.array([5, 3, 8, 4]),
    "float32": np.float32([0.1, -0.7, 0.3]),
}


def amplified_share(share, rounds):
    return np.sin((2 * rounds + 1) * np.arcsin(np.sqrt(share))) ** 2


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize(("find", "extreme"), [(find_minimum, np.min), (find_maximum, np.max)])
def test_the_exact_entry_is_found(name, find, extreme):
    table = TABLES[name]
    found = find(table, EmulatorSampler(seed=0), seed=0, shots=1)
    assert found.value == table[found.index] == extreme(table)
    assert found.outcome.get("index_bits", 0) == found.index
    assert found.value in [trial.measured for trial in found.trials]


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("largest", [False, True])
def test_a_round_marks_exactly_what_beats_the_threshold(name, largest):
    table = np.array(TABLES[name], dtype=float)
    for threshold in [*table[:4], np.nextafter(table[0], 9), 0.3, -math.inf, math.inf]:
        circuit = search_round(table, threshold, 1, largest=largest, bits=3)
        joint = EmulatorSampler().probabilities(circuit).reshape(1 << circuit.cregs[-1].size, -1)
        marked = table > threshold if largest else table < threshold
        share = amplified_share(marked.mean(), 1)
        expected = np.where(
            marked, share / max(marked.sum(), 1), (1 - share) / max(sum(~marked), 1)
        )
        assert_allclose(joint.sum(axis=0)[: len(table)], expected, atol=1e-12)


@pytest.mark.parametrize("largest", [False, True])
def test_the_gates_of_a_round_do_what_its_rule_does(largest):
    table = np.array([0.4, -1.7, 2.2, -1.7, 0.9])
    circuit = search_round(table, 0.4, 2, largest=largest, bits=5)
    probabilities = GateSampler().probabilities(circuit)
    assert_allclose(probabilities, EmulatorSampler().probabilities(circuit), atol=1e-10)
    codes, indices = np.nonzero(probabilities.reshape(32, 8) > 1e-9)
    unit, offset = circuit.metadata["unit"], circuit.metadata["offset"]
    assert_allclose(offset + unit * codes, table[indices], atol=abs(unit))


def test_the_search_runs_on_aers_own_seeded_sampler():
    manager = generate_preset_pass_manager(1, basis_gates=["cx", "u"])
    table = [1, -2, 3, 0, -1, 2]
    found = find_minimum(table, SamplerV2(seed=1), pass_manager=manager, seed=0)
    assert (found.value, found.index) == (-2, 1)


def test_a_large_table_takes_far_fewer_queries_than_it_has_entries():
    table = np.random.default_rng(0).permutation(1 << 16)
    sampler = EmulatorSampler(seed=0)
    found = find_minimum(table, sampler, bits=17, shots=1, seed=0)
    assert found.index == table.argmin()
    assert sum(trial.rounds + 1 for trial in found.trials) < len(table) / 10
    assert list(sampler.routes) == ["by rules"]


def lookup_circuit(table):
    index, value = QuantumRegister(2, "i"), QuantumRegister(4, "v")
    circuit = QuantumCircuit(index, value)
    circuit.h(index)
    circuit.append(TableLookup(table, 4), circuit.qubits)
    return circuit


@pytest.mark.parametrize(
    ("find", "signed", "value", "index"),
    [
        (find_minimum, True, -6, 2),
        (find_maximum, True, 5, 0),
        (find_minimum, False, 2, 3),
        (find_maximum, False, 15, 1),
    ],
)
def test_the_register_of_a_circuit(find, signed, value, index):
    circuit = lookup_circuit([5, -1, -6, 2])
    found = find(circuit, EmulatorSampler(seed=0), register="v", signed=signed, seed=0, shots=1)
    assert (found.value, found.index) == (value, None)
    assert found.outcome == {"i_bits": index, "v_bits": value % 16}


@pytest.mark.parametrize("largest", [False, True])
@pytest.mark.parametrize("threshold", [-1, -0.5, 2, 99, -math.inf])
def test_a_round_over_a_signed_register(largest, threshold):
    table = np.array([5, -1, -6, 2])
    options = {"largest": largest, "register": "v", "signed": True}
    circuit = search_round(lookup_circuit(table), threshold, 1, **options)
    marked = table > threshold if largest else table < threshold
    probabilities = GateSampler().probabilities(circuit)[4 * (table % 16) + np.arange(4)]
    assert_allclose(probabilities.sum(), 1)
    assert_allclose(probabilities[marked].sum(), amplified_share(marked.mean(), 1), atol=1e-10)


def test_a_circuit_keeps_its_own_measurements():
    circuit = lookup_circuit([5, 9, 3, 12])
    circuit.add_register(mine := ClassicalRegister(3, "mine"))
    circuit.measure([1, 0, 3], mine)
    found = find_minimum(circuit, EmulatorSampler(seed=0), register="v", seed=0)
    assert (found.value, found.outcome) == (3, {"mine": 0b101, "value_bits": 0b001})


def test_a_rare_value_is_found_if_its_probability_is_given():
    circuit = QuantumCircuit(2)
    circuit.initialize(np.sqrt([0, 1e-3, 0.5, 0.499]))
    found = find_minimum(circuit, GateSampler(seed=0), least_probability=1e-3, seed=0, shots=1)
    assert found.value == 1


def test_the_result_is_what_the_sampler_measured():
    class Stuck(EmulatorSampler):
        def run(self, pubs, *, shots=None):
            ((circuit, _, count),) = pubs
            fixed = circuit.copy_empty_like()
            fixed.x([0, 1])
            fixed.measure(fixed.qubits, fixed.clbits)
            return super().run([(fixed, None, count)])

    assert find_minimum([1, 0, 2, 7], Stuck()).value == 7
    with pytest.raises(RuntimeError, match="index inside the table"):
        find_minimum([1, 0, 2], Stuck())


@pytest.mark.parametrize("size", [2, 3, 4, 9, 100, 10_000])
def test_misses_are_as_rare_as_promised(size):
    rng, failure, runs = np.random.default_rng(size), 0.05, 600

    def trial(marked, rounds):
        hit = rng.random() < amplified_share(marked / size, rounds)
        return int(rng.integers(marked)) if hit else None

    found = [
        durr_hoyer(trial, size, Schedule(size, rng, patience(failure)), 0) for _ in range(runs)
    ]
    assert np.count_nonzero(found) <= failure * runs


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        ([], {}, "not empty"),
        ([[1, 2]], {}, r"shape \(1, 2\)"),
        ([1j], {}, "real numbers"),
        ([1.0, np.nan], {}, "Entry 1 of the table is nan"),
        ([2**53 + 1], {}, r"below 2\*\*53"),
        ([1], {"bits": 2}, "from 3 to 52"),
        ([1], {"signed": True}, "signed applies to a circuit"),
        ([1], {"shots": 0}, "shots must be"),
        ([1], {"failure_probability": 0}, "failure_probability must be"),
        ([1], {"sampler": "aer"}, "sampler must be a BaseSamplerV2"),
        (QuantumCircuit(60), {}, "Give a least_probability"),
    ],
)
def test_refusals(source, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        find_minimum(source, **{"sampler": EmulatorSampler(), **arguments})


def test_a_threshold_must_be_a_number():
    with pytest.raises(ValueError, match="threshold must be a real number"):
        search_round([1, 2], math.nan, 1)
