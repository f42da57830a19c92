"""Laying steps out on named registers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, Gate, Measure, Qubit

from qmedr_qiskit.gates.base import Chain, Step

BITS_SUFFIX = "_bits"
"""The register `name` is measured into the classical register `name + BITS_SUFFIX`."""

_MEASURE = Measure()


class Layout:
    """A circuit under construction. Registers of no qubits are allowed, and left out."""

    def __init__(self, name: str | None = None, **metadata: Any) -> None:
        self.name, self.metadata = name, metadata
        self.registers: dict[str, range] = {}
        self.measured: dict[str, Sequence[int]] = {}
        self.steps: list[Step] = []
        self.num_qubits = 0

    def add(self, name: str, width: int) -> range:
        """A new register."""
        self.registers[name] = range(self.num_qubits, self.num_qubits + width)
        self.num_qubits += width
        return self.registers[name]

    def append(self, gate: Gate, *registers: Sequence[int]) -> Step:
        """Apply `gate` to these registers, in order."""
        self.steps.append(Step(gate, list(chain(*registers))))
        return self.steps[-1]

    def extend(self, *steps: Iterable[Step]) -> None:
        """Apply ready-made steps."""
        self.steps.extend(chain(*steps))

    def measure(self, **registers: Sequence[int]) -> None:
        """Say what is measured at the end, and under which names."""
        self.measured = {name: qubits for name, qubits in registers.items() if qubits}

    def gate(self, label: str) -> Chain:
        """All the steps, as one gate."""
        return Chain(self.num_qubits, self.steps, label)

    def circuit(self, *, measure: bool = True) -> QuantumCircuit:
        """The circuit, with one box for each step."""
        circuit = QuantumCircuit(*self._quantum(), name=self.name, metadata=dict(self.metadata))
        wires = list(circuit.qubits)
        # A run builds hundreds of circuits, and `_append` is Qiskit's documented unchecked path.
        for gate, qubits, _ in self.steps:
            circuit._append(CircuitInstruction(gate, [wires[q] for q in qubits]))
        for name, qubits in self.measured.items() if measure else ():
            circuit.add_register(bits := ClassicalRegister(len(qubits), name + BITS_SUFFIX))
            for qubit, bit in zip(qubits, bits, strict=True):
                circuit._append(CircuitInstruction(_MEASURE, [wires[qubit]], [bit]))
        return circuit

    def circuit_of(self, gate: Gate) -> QuantumCircuit:
        """The same registers and measurements, around `gate` in place of the steps."""
        empty, qubits, measurements = self._frame
        circuit = empty.copy_empty_like()
        for instruction in (CircuitInstruction(gate, qubits), *measurements):
            circuit._append(instruction)
        return circuit

    @cached_property
    def _frame(self) -> tuple[QuantumCircuit, tuple[Qubit, ...], list[CircuitInstruction]]:
        circuit = self.circuit()
        return circuit.copy_empty_like(), tuple(circuit.qubits), circuit.data[len(self.steps) :]

    def _quantum(self) -> list[QuantumRegister]:
        return [QuantumRegister(len(run), name) for name, run in self.registers.items() if run]
