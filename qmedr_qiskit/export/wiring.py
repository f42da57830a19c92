"""The wires of a drawing: which qubits share one, what each is called, and their order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Qubit

from qmedr_qiskit.export.symbols import Symbol

Item: TypeAlias = Symbol | CircuitInstruction

_MOST_SINGLE_WIRES = 12


class Wire(NamedTuple):
    """The qubits of `register` from position `start` on, and what they are for, if known."""

    register: str
    start: int
    qubits: Sequence[Qubit]
    alone: bool
    role: str = ""

    @property
    def span(self) -> str:
        """Its positions in the register, as a slice; nothing for a register of one qubit."""
        if len(self.qubits) > 1:
            return f"[{self.start}:{self.start + len(self.qubits)}]"
        return "" if self.alone else f"[{self.start}]"


def wires_of(
    circuit: QuantumCircuit, items: Sequence[Item], roles: Mapping[Qubit, str]
) -> list[Wire]:
    """The wires from the top. In a wide circuit, neighbours that always go together share one."""
    registers = [(register.name, list(register)) for register in circuit.qregs]
    if [qubit for _, run in registers for qubit in run] != circuit.qubits:
        registers = [("q", circuit.qubits)]
    narrow = circuit.num_qubits <= _MOST_SINGLE_WIRES
    uses = {qubit: [qubit] for qubit in circuit.qubits} if narrow else _uses(circuit, items)
    wires = []
    for name, qubits in registers:
        start = 0
        for (_, role), group in groupby(qubits, lambda qubit: (uses[qubit], roles.get(qubit, ""))):
            run = list(group)
            wires.append(Wire(name, start, run, len(qubits) == 1, role if name == "work" else ""))
            start += len(run)
    return _uncovered(wires, [item for item in items if isinstance(item, Symbol)])


def hidden_controls(symbol: Symbol, places: Mapping[Qubit, int]) -> list[Qubit]:
    """The controls whose dots would lie behind the box."""
    targets = [places[qubit] for qubit in symbol.targets]
    top, bottom = min(targets, default=0), max(targets, default=0)
    return [qubit for qubit in symbol.controls if top < places[qubit] < bottom]


def _uncovered(wires: list[Wire], symbols: Sequence[Symbol]) -> list[Wire]:
    """`wires`, with a control moved to the top wherever that leaves fewer behind boxes."""

    def hidden(order: list[Wire]) -> list[Qubit]:
        places = {qubit: k for k, wire in enumerate(order) for qubit in wire.qubits}
        return [qubit for symbol in symbols for qubit in hidden_controls(symbol, places)]

    covered = hidden(wires)
    for wire in [wire for wire in reversed(wires) if wire.qubits[0] in covered]:
        moved = [wire, *(other for other in wires if other is not wire)]
        if len(fewer := hidden(moved)) < len(covered):
            wires, covered = moved, fewer
    return wires


def _uses(circuit: QuantumCircuit, items: Sequence[Item]) -> dict[Qubit, list[object]]:
    """For each qubit, a record that equals its neighbour's only if one wire can show both."""
    uses: dict[Qubit, list[object]] = {qubit: [] for qubit in circuit.qubits}
    for position, item in enumerate(items):
        if isinstance(item, Symbol):
            for qubit, bit in {**dict.fromkeys(item.targets), **item.controls}.items():
                uses[qubit].append((position, bit))
        elif item.name == "measure" and (homes := circuit.find_bit(item.clbits[0]).registers):
            register, index = homes[0]
            uses[item.qubits[0]].append((register, index - circuit.find_bit(item.qubits[0]).index))
        else:
            for k, qubit in enumerate(item.qubits):
                uses[qubit].append(position if item.name == "barrier" else (position, k))
    return uses
