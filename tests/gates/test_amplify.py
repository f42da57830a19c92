"""Amplitude amplification of a user's own circuit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import RYGate, StatePreparation
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector, random_statevector
from qiskit_aer import AerSimulator

from qmedr_qiskit.backends import EmulatorSampler
from qmedr_qiskit.gates import NormOracle, amplify


def rotated(state, marked, rounds):
    """Grover's iteration, written out on the vector."""
    signs = np.where(np.isin(np.arange(len(state)), marked), -1, 1)
    result = state
    for _ in range(rounds):
        result = 2 * state * np.vdot(state, signs * result) - signs * result
    return result


@pytest.mark.parametrize("rounds", [0, 1, 5])
@pytest.mark.parametrize(
    ("marked", "outcomes"),
    [(5, [5]), ("110", [6]), ([7, "000", 3, 4, 3], [0, 3, 4, 7]), (range(2, 7), [2, 3, 4, 5, 6])],
)
def test_the_state_is_grovers_phase_included(marked, outcomes, rounds):
    circuit = random_circuit(3, 4, seed=rounds)
    circuit.global_phase = 0.4
    expected = rotated(Statevector(circuit).data, outcomes, rounds)
    assert_allclose(Statevector(amplify(circuit, marked, rounds)).data, expected, atol=1e-10)


@pytest.mark.parametrize("how", ["initialize", "gate", "instruction", "annotated"])
def test_any_way_of_preparing_a_state_runs_on_plain_aer(how):
    state = random_statevector(8, seed=1)
    source = circuit = QuantumCircuit(3)
    if how == "initialize":
        circuit.initialize(state)
    elif how == "gate":
        source = StatePreparation(state)
    elif how == "instruction":
        circuit.append(random_circuit(3, 3, seed=2).to_instruction(), range(3))
        circuit.barrier()
    else:
        circuit.h([0, 1])
        circuit.append(RYGate(0.7).control(2, annotated=True), range(3))
    expected = np.abs(rotated(Statevector(source).data, [1, 6], 2)) ** 2

    amplified, simulator = amplify(source, [1, 6], 2), AerSimulator()
    amplified.save_probabilities()
    result = simulator.run(transpile(amplified, simulator, optimization_level=1)).result()
    assert_allclose(result.data()["probabilities"], expected, atol=1e-8)


def test_a_register_is_marked_and_the_measurements_stay():
    other, flag = QuantumRegister(2, "other"), QuantumRegister(2, "flag")
    circuit = QuantumCircuit(other, flag)
    circuit.h(other)
    circuit.ry(0.2, flag[0])
    circuit.measure_all()
    chance = np.sin(0.1) ** 2
    for register, marked in ("flag", 1), (flag, "01"), ([3, 2], 2), ([flag[0]], 1):
        amplified = amplify(circuit, marked, probability=chance, register=register)
        probabilities = EmulatorSampler().probabilities(amplified)
        assert_allclose(probabilities[4:8], np.sin(15 * 0.1) ** 2 / 4)
    assert len(circuit.data) == 8


def test_the_emulator_follows_a_million_iterations_by_its_rule():
    amplitude = 1e-7
    circuit = amplify(NormOracle.of([1.0, amplitude]), 1, 10**6)
    circuit.measure_all()
    assert_allclose(EmulatorSampler().probabilities(circuit)[1], np.sin(2_000_001 * amplitude) ** 2)


def test_a_long_range_is_not_listed():
    assert amplify(QuantumCircuit(60), range(3, 2**59), 1).num_qubits == 60


def built(*calls):
    circuit = QuantumCircuit(2, 1)
    for name, *arguments in calls:
        getattr(circuit, name)(*arguments)
    return circuit


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        (np.eye(2), {}, "QuantumCircuit or a Gate, got ndarray"),
        (built(("h", 0), ("reset", 0)), {}, "'reset' cannot be undone"),
        (built(("measure", 0, 0), ("x", 0)), {}, "'x' acts on a measured qubit"),
        (built(("ry", Parameter("t"), 0)), {}, "unbound parameter 't'"),
        (built(), {"marked": 4}, "from 0 to 3"),
        (built(), {"marked": range(-1, 2)}, "from 0 to 3"),
        (built(), {"marked": "1"}, "string of 2 bits"),
        (built(), {"marked": [True, False, False, True]}, "got True"),
        (built(), {"marked": []}, "No outcome is marked"),
        (built(), {"rounds": None}, "either rounds"),
        (built(), {"probability": 0.5}, "either rounds"),
        (built(), {"rounds": None, "probability": 0}, "above 0"),
        (built(), {"rounds": -1}, "rounds must be a whole number"),
        (built(), {"register": "value"}, r"no register 'value'. It has \['q'\]"),
        (built(), {"register": [0, 0]}, "different qubits"),
        (built(), {"register": [2]}, "not one of the circuit's 2 qubits"),
        (built(), {"register": 1}, "a list of qubits"),
    ],
)
def test_refusals(source, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        amplify(source, **{"marked": 1, "rounds": 1, **arguments})
