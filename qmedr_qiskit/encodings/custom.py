"""Block-encodings that users bring as circuits."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.quantum_info import Statevector

from qmedr_qiskit.encodings.base import ROUNDING, BlockEncoding, check_number, system_qubits
from qmedr_qiskit.gates.base import Step, boxed
from qmedr_qiskit.gates.block import Block

MAX_SIMULATED_QUBITS = 24
"""The limit on a circuit's qubits plus its system's, for its block to be found by simulation."""


class CircuitEncoding(BlockEncoding):
    """Any gate. Its block is found by simulating it on each basis state of the system."""

    def __init__(self, gate: Gate, size: int, alpha: float, epsilon: float, label: str) -> None:
        width = system_qubits(size)
        super().__init__((size, size), width, gate.num_qubits - width, alpha, epsilon, label)
        self.gate = gate

    def steps(self) -> Iterable[Step]:
        return [Step(self.gate, range(self.num_qubits))]

    def _block(self) -> Block:
        if self.num_qubits + self.num_system > MAX_SIMULATED_QUBITS:
            raise ValueError(
                f"'{self.label}' has no rule, and at {self.num_qubits} qubits it is too large to "
                "simulate from its definition. Build it from this package's encodings."
            )
        size = 1 << self.num_system
        starts = (Statevector.from_int(k, 1 << self.num_qubits) for k in range(size))
        return Block.of(np.array([start.evolve(self.gate).data[:size] for start in starts]).T)


def from_circuit(
    circuit: QuantumCircuit | Gate,
    num_system: int,
    alpha: float = 1.0,
    epsilon: float = 0.0,
    label: str = "A",
) -> BlockEncoding:
    """Take a circuit of your own as the encoding of alpha times its block.

    Its first `num_system` qubits are the system, and the rest are ancillas.
    """
    check_number("alpha", alpha, positive=True)
    check_number("epsilon", epsilon)
    if not 1 <= num_system <= circuit.num_qubits:
        raise ValueError(
            f"num_system must be from 1 to the circuit's {circuit.num_qubits} qubits, "
            f"got {num_system}."
        )
    gate = boxed(circuit, label) if isinstance(circuit, QuantumCircuit) else circuit
    return CircuitEncoding(gate, 1 << num_system, alpha, abs(epsilon) + ROUNDING * alpha, label)
