"""A box is an operation that is not one of Qiskit's standard gates, and so must be defined."""

from __future__ import annotations

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import (
    AnnotatedOperation,
    CircuitInstruction,
    ControlModifier,
    Gate,
    InverseModifier,
    Operation,
)

from qmedr_qiskit.encodings import BlockEncoding
from qmedr_qiskit.gates.base import Adjoint, Controlled, Repeat, controlled
from qmedr_qiskit.gates.cost import definition_of
from qmedr_qiskit.gates.looked_up import OnWorkspace
from qmedr_qiskit.gates.workspace import WithLookups

_NOT_GATES = ("measure", "reset", "barrier", "delay")


def as_circuit(source: QuantumCircuit | Gate) -> QuantumCircuit:
    """A circuit as it is, or a gate as the only box of a circuit."""
    if isinstance(source, QuantumCircuit):
        return source
    if not isinstance(source, Gate):
        raise ValueError(
            f"Expected a QuantumCircuit or a Gate, got {type(source).__name__}. A fitted QMEDR "
            "gives one with .circuit(stage)."
        )
    widths = {"q": source.num_qubits}
    if isinstance(source, BlockEncoding):
        widths = {"system": source.num_system, "ancilla": source.num_ancillas}
    registers = [QuantumRegister(width, name) for name, width in widths.items() if width]
    circuit = QuantumCircuit(*registers, name=label_of(source))
    circuit.append(source, circuit.qubits, copy=False)
    return circuit


def is_box(item: CircuitInstruction) -> bool:
    """Whether an instruction has an inside."""
    return not (item.is_standard_gate() or item.is_control_flow() or item.name in _NOT_GATES)


def inside(box: Operation) -> QuantumCircuit:
    """The definition of a box."""
    if not isinstance(box, AnnotatedOperation):
        return definition_of(box)
    gate = box.base_op
    for modifier in box.modifiers:
        if isinstance(modifier, InverseModifier):
            gate = gate.inverse()
        elif isinstance(modifier, ControlModifier):
            gate = controlled(gate, modifier.num_ctrl_qubits, modifier.ctrl_state)
        else:
            gate = gate.power(modifier.power)
    return as_circuit(gate)


def source_of(box: Operation) -> Operation:
    """The gate that a box is a fault-tolerant form of. The box's first qubits are that gate's."""
    while isinstance(box, OnWorkspace | WithLookups):
        box = box.source
    return box


def core_of(box: Operation) -> Operation:
    """The gate that a box is an inverse, a controlled form or a fault-tolerant form of."""
    while isinstance(box := source_of(box), Adjoint | Controlled):
        box = box.gate
    return box


def label_of(box: Operation) -> str:
    """What a box is called, on one line."""
    text = getattr(box, "label", None) or box.name
    return one_line(text)


def one_line(text: str) -> str:
    """`text` with a space for every character that is not printable."""
    return "".join(character if character.isprintable() else " " for character in text)


def repetition(box: Operation) -> tuple[Gate, int] | None:
    """The gate that a box repeats and how often, if it repeats one."""
    if isinstance(box, Adjoint) and (forward := repetition(box.gate)):
        return forward[0].inverse(), forward[1]
    return (box.gate, box.times) if isinstance(box, Repeat) and box.times > 1 else None
