"""A stand-in for a circuit that is only to be drawn: empty boxes, control dots, bundled wires."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, ControlledGate, Gate, Operation, Qubit

from qmedr_qiskit.export.boxes import is_box, label_of, one_line
from qmedr_qiskit.gates.base import Adjoint, Chain, Controlled, LazyGate, Repeat

_MOST_SINGLE_WIRES = 12


def schematic(circuit: QuantumCircuit, *, picture: bool) -> QuantumCircuit:
    """What to hand to Qiskit's drawer, which would otherwise copy every definition.

    In a wide circuit, neighbours in a register that always go together share one wire.
    """
    if circuit.layout is not None or any(item.is_control_flow() for item in circuit.data):
        drawn, wires = circuit.copy_empty_like(), {qubit: qubit for qubit in circuit.qubits}
    else:
        drawn, wires = _bundled(circuit, picture)
    drawn.global_phase = 0
    for item in circuit.data:
        qubits = list(dict.fromkeys(wires[qubit] for qubit in item.qubits))
        if is_box(item) and not item.clbits:
            drawn.append(_symbol(item.operation, len(qubits), picture), qubits)
        elif item.name == "barrier":
            drawn.barrier(qubits)
        elif item.name != "measure" or _starts_a_wire(circuit, item.qubits[0], wires):
            drawn.append(item.replace(qubits=qubits), copy=False)
    return drawn


def _starts_a_wire(circuit: QuantumCircuit, qubit: Qubit, wires: dict[Qubit, Qubit]) -> bool:
    index = circuit.find_bit(qubit).index
    return index == 0 or wires[circuit.qubits[index - 1]] != wires[qubit]


def _bundled(circuit: QuantumCircuit, picture: bool) -> tuple[QuantumCircuit, dict[Qubit, Qubit]]:
    """An empty circuit, and the wire in it of each qubit."""
    registers = [(register.name, list(register)) for register in circuit.qregs]
    if [qubit for _, run in registers for qubit in run] != circuit.qubits:
        registers = [("q", circuit.qubits)]
    uses = _uses(circuit)
    drawn, wires = QuantumCircuit(list(circuit.clbits)), {}
    for name, qubits in registers:
        name = _wire_name(name, picture)
        records = [uses[qubit] for qubit in qubits]
        runs = [list(run) for _, run in groupby(range(len(qubits)), records.__getitem__)]
        if circuit.num_qubits <= _MOST_SINGLE_WIRES or len(runs) == len(qubits):
            drawn.add_register(register := QuantumRegister(len(qubits), name))
            wires |= zip(qubits, register, strict=True)
            continue
        for run in runs:
            span = f"{run[0]}:{run[-1] + 1}" if len(run) > 1 else str(run[0])
            drawn.add_register(register := QuantumRegister(1, f"{name}[{span}]"))
            wires |= {qubits[k]: register[0] for k in run}
    for bits in circuit.cregs:
        drawn.add_register(ClassicalRegister(name=_wire_name(bits.name, picture), bits=list(bits)))
    return drawn, wires


def _wire_name(name: str, picture: bool) -> str:
    """Qiskit sets a wire's name as mathematics, with no way to escape its signs."""
    return re.sub(r"[^\w .-]", " ", name) if picture else one_line(name)


def _uses(circuit: QuantumCircuit) -> dict[Qubit, list[object]]:
    """For each qubit, a record that equals its neighbour's only if one wire can show both."""
    uses: dict[Qubit, list[object]] = {qubit: [] for qubit in circuit.qubits}
    for position, item in enumerate(circuit.data):
        alone = _own_wires(item)
        for qubit in item.qubits:
            if item.name == "measure":
                homes = circuit.find_bit(item.clbits[0]).registers
                uses[qubit].append(homes[0][0] if homes else position)
            else:
                uses[qubit].append((position, qubit) if qubit in alone else position)
    return uses


def _own_wires(item: CircuitInstruction) -> Sequence[Qubit]:
    if item.name == "barrier":
        return ()
    if item.clbits or not is_box(item) or _has_own_symbol(item.operation):
        return item.qubits
    return item.qubits[: _controls(item.operation)[0]]


def _has_own_symbol(box: Operation) -> bool:
    return isinstance(box, ControlledGate) and box.base_gate.name in ("x", "z", "p")


def _symbol(box: Operation, width: int, picture: bool) -> Operation:
    if _has_own_symbol(box):
        return box
    count, value, label = _controls(box)
    if picture:
        label = label.replace("$", r"\$")
        label = f"   {label}  " if width - count > 1 else label  # clear of the operands' numbers
    core = Gate("box", width - count, [], label)
    if not count:
        return core
    return ControlledGate("cbox", width, [], None, count, QuantumCircuit(width), value, core)


def _controls(box: Operation) -> tuple[int, int, str]:
    """How many of a box's first qubits are controls, the value they need, and what they control."""
    if isinstance(box, Controlled):
        return box.count, (1 << box.count) - 1, _name(box.gate)
    if isinstance(box, Adjoint | Repeat):
        count, value, label = _controls(box.gate)
        suffix = "†" if isinstance(box, Adjoint) else f"^{box.times}" * (box.times != 1)
        if count or not suffix:
            return count, value, label + suffix
    if isinstance(box, Chain):  # open controls are closed ones between X gates
        steps = list(box.steps())
        flips = [step.qubits[0] for step in steps if step.frame and step.gate.name == "x"]
        cores = [step for step in steps if not step.frame]
        if flips and len(cores) == 1 == len(steps) - len(flips):
            count, value, label = _controls(cores[0].gate)
            if max(flips) < count and list(cores[0].qubits) == list(range(box.num_qubits)):
                return count, value ^ sum(1 << qubit for qubit in set(flips)), label
    return 0, 0, _name(box)


def _name(box: Operation) -> str:
    if isinstance(box, LazyGate) or getattr(box, "label", None):
        return label_of(box)
    return {"qft": "QFT", "qft_dg": "QFT†"}.get(box.name, label_of(box))
