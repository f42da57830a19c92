"""A stand-in for a circuit that is only to be drawn, with empty boxes and bundled wires."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, Qubit

from qmedr_qiskit.export.boxes import one_line
from qmedr_qiskit.export.symbols import Symbol, symbol_of

_MOST_SINGLE_WIRES = 12


def schematic(circuit: QuantumCircuit, *, picture: bool) -> QuantumCircuit:
    """What to hand to Qiskit's drawer, which would otherwise copy every definition.

    In a wide circuit, neighbours in a register that always go together share one wire.
    """
    narrow = circuit.num_qubits <= _MOST_SINGLE_WIRES
    items = [symbol_of(item, narrow=narrow) for item in circuit.data]
    if circuit.layout is not None or circuit.has_control_flow_op():
        drawn, wires = circuit.copy_empty_like(), {qubit: qubit for qubit in circuit.qubits}
        drawn.global_phase = 0
    else:
        drawn, wires = _wires(circuit, None if narrow else _uses(circuit, items), picture)
    firsts = set({wire: qubit for qubit, wire in reversed(wires.items())}.values())
    for item in items:
        qubits = list(dict.fromkeys(wires[qubit] for qubit in item.qubits))
        if isinstance(item, Symbol):
            places = [drawn.find_bit(qubit).index for qubit in qubits]
            drawn.append(item.gate(places, picture=picture), qubits)
        elif item.name == "barrier":
            drawn.barrier(qubits)
        elif item.name != "measure" or item.qubits[0] in firsts:
            drawn.append(item.replace(qubits=qubits), copy=False)
    return drawn


def _wires(
    circuit: QuantumCircuit, uses: dict[Qubit, list[object]] | None, picture: bool
) -> tuple[QuantumCircuit, dict[Qubit, Qubit]]:
    """An empty circuit, and the wire in it of each qubit. Neighbours of equal `uses` share one."""
    registers = [(register.name, list(register)) for register in circuit.qregs]
    if [qubit for _, run in registers for qubit in run] != circuit.qubits:
        registers = [("q", circuit.qubits)]
    drawn = QuantumCircuit(list(circuit.clbits))
    wires: dict[Qubit, Qubit] = {}
    for name, qubits in registers:
        name = _wire_name(name, picture)
        records = qubits if uses is None else [uses[qubit] for qubit in qubits]
        runs = [list(run) for _, run in groupby(range(len(qubits)), records.__getitem__)]
        if len(runs) == len(qubits):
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


def _uses(
    circuit: QuantumCircuit, items: Sequence[Symbol | CircuitInstruction]
) -> dict[Qubit, list[object]]:
    """For each qubit, a record that equals its neighbour's only if one wire can show both."""
    uses: dict[Qubit, list[object]] = {qubit: [] for qubit in circuit.qubits}
    for position, item in enumerate(items):
        for k, qubit in enumerate(item.qubits):
            if isinstance(item, Symbol):
                uses[qubit].append((position, k) if k < item.controls else position)
            elif item.name == "measure":
                homes = circuit.find_bit(item.clbits[0]).registers
                uses[qubit].append(homes[0][0] if homes else position)
            else:
                uses[qubit].append(position if item.name == "barrier" else (position, k))
    return uses
