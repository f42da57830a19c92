"""Fusion against Qiskit's own matrices and states."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error, pauli_error

from qmedr_qiskit.backends import GateSampler, staging
from qmedr_qiskit.backends.fusion import Fusion
from qmedr_qiskit.gates.base import Repeat, boxed


def body(seed):
    circuit = random_circuit(3, 12, seed=seed)
    circuit.global_phase = 0.7
    return circuit


def measured(circuit):
    return circuit.measure_all(inplace=False)


@pytest.mark.parametrize("times", [0, 1, 2, 7, 64, 1001])
def test_a_power_is_the_product_of_its_gates_phase_included(times):
    expected = np.linalg.matrix_power(Operator(body(0)).data, times)
    power = Repeat(boxed(body(0), "U"), times)
    np.testing.assert_allclose(Fusion().matrix(power), expected, atol=1e-9)
    np.testing.assert_allclose(Fusion().matrix(power.inverse()), expected.conj().T, atol=1e-9)


@pytest.mark.parametrize("matrix_bytes", [0, 1 << 27])
def test_a_gate_of_the_users_that_repeats_is_fused(matrix_bytes, monkeypatch):
    monkeypatch.setattr(staging, "_MATRIX_BYTES", matrix_bytes)
    gate, circuit = body(1).to_gate(), QuantumCircuit(4)
    for qubits in ([0, 1, 2], [3, 0, 1], [2, 3, 1]):
        circuit.append(gate, qubits, copy=False)
        circuit.rccx(*qubits)
        circuit.append(body(2).to_gate().control(1), [*{0, 1, 2, 3} - {*qubits}, *qubits])
    sampler = GateSampler()
    expected = Statevector(circuit).probabilities()
    np.testing.assert_allclose(sampler.probabilities(measured(circuit)), expected, atol=1e-9)
    assert sampler.run([measured(circuit)]).result()[0].metadata["route"] == "fused"


def test_a_trillion_steps_run_fused_and_are_refused_unfused():
    turn, circuit = QuantumCircuit(1), QuantumCircuit(1)
    turn.ry(1e-12, 0)
    circuit.append(Repeat(boxed(turn, "turn"), 10**12), [0])
    one = GateSampler().probabilities(measured(circuit))[1]
    assert one == pytest.approx(np.sin(0.5) ** 2, abs=1e-3)
    with pytest.raises(ValueError, match="too many"):
        GateSampler(fusion=False).probabilities(measured(circuit))


def test_circuits_that_begin_alike_share_a_state_and_no_others_do(monkeypatch):
    monkeypatch.setattr(staging, "_WORTH_KEEPING", 0)
    sampler = GateSampler()
    for first, qubits, angle in (
        (0, [0, 1, 2], 0.1),
        (0, [0, 1, 2], 0.9),
        (0, [2, 1, 0], 0.9),
        (3, [2, 1, 0], 0.9),
    ):
        circuit = QuantumCircuit(3)
        circuit.append(boxed(body(first), "U"), qubits)
        circuit.ry(angle, 0)
        circuit.append(boxed(body(4), "V"), qubits)
        expected = Statevector(circuit).probabilities()
        np.testing.assert_allclose(sampler.probabilities(measured(circuit)), expected, atol=1e-9)
    assert len(sampler._staging._reached) == 3


def test_noise_is_not_fused_away():
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(depolarizing_error(0.2, 2), ["cx"])
    step, circuit = QuantumCircuit(3), QuantumCircuit(3)
    step.cx(0, 1)
    step.cx(1, 2)
    circuit.append(Repeat(boxed(step, "U"), 20), range(3))
    sampler = GateSampler(AerSimulator(noise_model=noise), seed=0)
    assert len(sampler.run([measured(circuit)]).result()[0].data.meas.get_counts()) == 8


def test_many_shots_come_in_a_random_order():
    circuit = QuantumCircuit(1)
    circuit.ry(2 * np.arcsin(0.3**0.5), 0)
    bits = GateSampler(seed=0).run([measured(circuit)], shots=60_000).result()[0].data.meas.array
    assert bits.reshape(6, -1).mean(axis=1) == pytest.approx([0.3] * 6, abs=0.02)


def test_each_shot_of_a_wide_circuit_meets_its_own_noise():
    noise = NoiseModel()
    noise.add_quantum_error(pauli_error([("X", 0.5), ("I", 0.5)]), ["u"], [0])
    circuit = QuantumCircuit(15, 1)
    circuit.x(range(15))
    circuit.measure(0, 0)
    sampler = GateSampler(AerSimulator(noise_model=noise), seed=0)
    assert len(sampler.run([circuit], shots=40).result()[0].data.c.get_counts()) == 2
