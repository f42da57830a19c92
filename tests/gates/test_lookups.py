"""Lookups too wide for a state vector, run on bit strings; and what they cost."""

import numpy as np
import pytest
from qiskit import QuantumCircuit

from qmedr_qiskit.encodings import from_matrix, gram
from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.encodings.rounding import rounded
from qmedr_qiskit.encodings.scatter import density_operator
from qmedr_qiskit.gates import NormLookup, RowOracle, TableLookup
from qmedr_qiskit.gates.base import Step
from qmedr_qiskit.gates.cost import circuit_cost
from qmedr_qiskit.gates.gradient import Adder
from qmedr_qiskit.gates.looked_up import LookedUpEntries, LookedUpRotations
from qmedr_qiskit.gates.lowering import lower
from qmedr_qiskit.gates.workspace import LookupCompiler, without_workspace

rng = np.random.default_rng(0)


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits, copy=False)
    return circuit


def run_on_bits(gate, qubits, bits):
    """Apply X, CX and Toffolis to `bits`, which has a row for each qubit. Phases are left out."""
    flat = lower(alone(gate))
    for item in flat.data:
        assert item.name in ("x", "cx", "rccx")
        *controls, target = (qubits[flat.find_bit(qubit).index] for qubit in item.qubits)
        bits[target] ^= bits[controls].all(axis=0)


def every_value(width, num_qubits):
    bits = np.zeros((num_qubits, 2**width), dtype=bool)
    bits[:width] = np.arange(2**width) >> np.arange(width)[:, None] & 1
    return bits


def number(bits):
    return 2 ** np.arange(len(bits)) @ bits


@pytest.mark.parametrize("extra", [0, 20, None])
@pytest.mark.parametrize("size", [1, 2, 3, 11, 64, 65, 200, 255])
def test_every_address_gets_its_word_and_the_workspace_comes_back_empty(size, extra):
    table = rng.integers(32, size=size)
    gate = LookedUpEntries(TableLookup(table, 5), extra)
    width = gate.source.widths[0]
    bits = every_value(width, gate.num_qubits)
    run_on_bits(gate, range(gate.num_qubits), bits)
    assert number(bits[:width]).tolist() == list(range(2**width))
    assert number(bits[width : width + 5]).tolist() == [*table, *[0] * (2**width - size)]
    assert not bits[width + 5 :].any()
    assert gate.cost.two_qubit_gates == circuit_cost(lower(alone(gate))).two_qubit_gates


@pytest.mark.parametrize("extra", [0, 40, None])
def test_each_level_of_a_state_adds_its_own_angle(extra):
    oracle = RowOracle.of(rng.normal(size=(21, 30))).rounded(6)
    gate = LookedUpRotations(oracle, 6, extra)
    assert (max(len(sweep.tables) for sweep in gate.sweeps) > 1) == (extra != 0)
    bits, levels = every_value(10, gate.num_qubits), list(oracle.angles)
    row, column = number(bits[:5]), number(bits[5:10])
    for inner, qubits, _ in gate.steps():
        if isinstance(inner, Adder):
            angles = np.pad(levels.pop(0), [(0, 11), (0, 0)])[row, column >> len(levels) + 1]
            added = 4 * np.pi * number(bits[qubits[1:7]]) / 64
            np.testing.assert_allclose(np.exp(0.5j * added), np.exp(0.5j * angles), atol=1e-12)
        elif inner.num_qubits > 2:
            run_on_bits(inner, qubits, bits)
    assert not levels
    assert not bits[10:].any()


def test_a_lookup_of_a_million_words_takes_the_toffolis_of_the_literature():
    """L / k + b (k - 1) at the best k = 128, once up and once down, of 4 T each."""
    gate = LookedUpEntries(TableLookup(rng.integers(2**40, size=2**20), 40), None)
    assert 0.99 < gate.cost["t_gates"] / (2 * 4 * (2**20 / 128 + 40 * 127)) <= 1
    assert gate.cost["rotations"] == 0


def test_a_cap_trades_qubits_for_t_gates():
    oracle = RowOracle.blank(200, 1024).rounded(30)
    qrom, *others = (LookupCompiler(extra).gate(oracle) for extra in (0, 100, 1000, None))
    assert others[0].num_qubits <= qrom.num_qubits + 100 < others[1].num_qubits
    assert others[1].num_qubits <= qrom.num_qubits + 1000 < others[2].num_qubits
    t_gates = [gate.cost["t_gates"] for gate in (qrom, *others)]
    assert t_gates == sorted(set(t_gates), reverse=True)


@pytest.mark.parametrize("build", [DataFactor.of, from_matrix, gram, density_operator])
@pytest.mark.parametrize("scale", [1e-6, 1.0, 1e6])
def test_rounding_enters_epsilon(build, scale):
    A = scale * rng.normal(size=(9, 4)) * [1, 1e-3, 5, 0]
    exact = build(A)
    short = rounded(exact, 1e-3 * exact.alpha)
    matrix = short.alpha * short.entries() if isinstance(short, DataFactor) else short.matrix()
    error = np.linalg.norm(matrix - (A if len(matrix) == 9 else A.T @ A), 2)
    assert short.alpha == exact.alpha
    assert 1e-6 * exact.alpha < error <= short.epsilon <= 1e-3 * exact.alpha + exact.epsilon


def test_the_rule_does_not_apply_where_another_gate_writes_into_the_workspace():
    O1 = NormLookup.of([[1.0], [2.0]], 2)
    gate = LookupCompiler(0).gate(O1)
    step = Step(gate, range(gate.num_qubits))
    assert [bare.gate for bare in without_workspace([step, step])] == [O1, O1]
    spoiled = [Step(O1, [0, 3, 4]), step]
    assert without_workspace(spoiled) == spoiled
