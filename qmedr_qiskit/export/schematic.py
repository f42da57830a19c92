"""A stand-in for a circuit that is only to be drawn, with empty boxes and bundled wires."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import groupby

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CircuitInstruction, Clbit, ControlledGate, Gate, Qubit
from qiskit.circuit.library import XGate

from qmedr_qiskit.export.boxes import one_line
from qmedr_qiskit.export.captions import Caption
from qmedr_qiskit.export.outline import Outline
from qmedr_qiskit.export.symbols import Symbol, symbol_of
from qmedr_qiskit.export.wiring import Item, Wire, hidden_controls, wires_of

Lettering = Callable[[Caption, int], str]
"""The label for a caption, in a box that is so many wires tall. A heading has a height of 0."""


def schematic(
    circuit: QuantumCircuit, outline: Outline, lettering: Lettering | None = None
) -> QuantumCircuit:
    """What to hand to Qiskit's drawer, which would otherwise copy every definition.

    A picture brings its `lettering`. Each heading stands on a barrier.
    """
    items = [symbol_of(part) for part in outline.parts]
    board = _Board(circuit, items, outline, lettering)
    heading = ""
    for part, item in zip(outline.parts, items, strict=True):
        if part.heading != heading:
            heading = part.heading
            board.drawn.barrier(label=board.label(Caption.of(heading), 0) if heading else None)
        if isinstance(item, Symbol):
            board.add_symbol(item)
        else:
            board.add_instruction(item)
    return board.drawn


class _Board:
    """The circuit that is drawn, and the wire in it of each qubit and each measured bit."""

    def __init__(
        self,
        circuit: QuantumCircuit,
        items: Sequence[Item],
        outline: Outline,
        lettering: Lettering | None,
    ) -> None:
        self.lettering = lettering
        self.bits: dict[Clbit, Clbit] = {bit: bit for bit in circuit.clbits}
        if circuit.layout is not None or circuit.has_control_flow_op():
            self.drawn = circuit.copy_empty_like()
            self.drawn.global_phase = 0
            self.wires = [Wire("q", k, [qubit], False) for k, qubit in enumerate(circuit.qubits)]
        else:
            self.drawn, self.wires = QuantumCircuit(), wires_of(circuit, items, outline.roles)
            self._add_qubits(circuit)
        self.places = {qubit: k for k, wire in enumerate(self.wires) for qubit in wire.qubits}
        if circuit.clbits and not self.drawn.clbits:
            self._add_bits(circuit, [item for item in items if not isinstance(item, Symbol)])

    def label(self, caption: Caption, height: int) -> str:
        return caption.text if self.lettering is None else self.lettering(caption, height)

    def add_symbol(self, symbol: Symbol) -> None:
        caption, targets = symbol.caption, self._places(symbol.targets)
        controls = {self.places[qubit]: bit for qubit, bit in symbol.controls.items()}
        value = sum(bit << k for k, bit in enumerate(controls.values()))
        if caption is None:
            flip = XGate().control(len(controls), None, value, False) if controls else XGate()
            self.drawn.append(flip, [*controls, *targets], copy=False)
            return
        if hidden_controls(symbol, self.places):
            condition = ", ".join(f"{self._name(self.wires[k])} = {b}" for k, b in controls.items())
            caption = Caption.of(f"{caption.text} if {condition}")
            controls, targets = {}, [*controls, *targets]
        height = max(targets, default=0) - min(targets, default=0) + 1
        label = self.label(caption, height)
        gate, width = Gate("box", len(targets), [], label), len(controls) + len(targets)
        if controls:
            empty = QuantumCircuit(width)
            gate = ControlledGate("cbox", width, [], None, len(controls), empty, value, gate)
        self.drawn.append(gate, [*controls, *targets], copy=False)

    def add_instruction(self, item: CircuitInstruction) -> None:
        qubits = [self.drawn.qubits[k] for k in self._places(item.qubits)]
        if item.name == "barrier":
            self.drawn.barrier(qubits)
        elif item.name != "measure" or self._leads(item.qubits[0]):
            clbits = [self.bits[bit] for bit in item.clbits]
            self.drawn.append(item.replace(qubits=qubits, clbits=clbits), copy=False)

    def _add_qubits(self, circuit: QuantumCircuit) -> None:
        """A register stays one if each of its qubits has a wire, and they are still in order."""
        sizes = {register.name: register.size for register in circuit.qregs}
        for name, group in groupby(self.wires, lambda wire: wire.register):
            run = list(group)
            whole = [wire.start for wire in run] == list(range(sizes.get(name, circuit.num_qubits)))
            if whole and not any(wire.role for wire in run):
                self.drawn.add_register(QuantumRegister(len(run), self._safe(name)))
            else:
                for wire in run:
                    role = f"{wire.role} = " if wire.role else ""
                    self.drawn.add_register(QuantumRegister(1, role + self._name(wire)))

    def _add_bits(self, circuit: QuantumCircuit, items: Sequence[CircuitInstruction]) -> None:
        """Where a bundle of qubits is measured, the bits that it gives are one wire too."""
        runs: dict[Clbit, int] = {}
        for item in items:
            if item.name == "measure" and self._leads(item.qubits[0]):
                runs[item.clbits[0]] = len(self.wires[self.places[item.qubits[0]]].qubits)
        if max(runs.values(), default=1) == 1 or any(
            i.name != "measure" for i in items if i.clbits
        ):
            self.drawn.add_bits(circuit.clbits)
            for bits in circuit.cregs:
                self.drawn.add_register(ClassicalRegister(None, self._safe(bits.name), list(bits)))
            return
        for bit in sorted(runs, key=lambda bit: circuit.find_bit(bit).index):
            location = circuit.find_bit(bit)
            register, start = (
                location.registers[0] if location.registers else (None, location.index)
            )
            span = f"[{start}:{start + runs[bit]}]" if runs[bit] > 1 else f"[{start}]"
            name = self._safe("c" if register is None else register.name) + span
            self.drawn.add_register(own := ClassicalRegister(1, name))
            self.bits[bit] = own[0]

    def _leads(self, qubit: Qubit) -> bool:
        return bool(self.wires[self.places[qubit]].qubits[0] == qubit)

    def _places(self, qubits: Sequence[Qubit]) -> list[int]:
        return list(dict.fromkeys(self.places[qubit] for qubit in qubits))

    def _name(self, wire: Wire) -> str:
        return self._safe(wire.register) + wire.span

    def _safe(self, name: str) -> str:
        """Qiskit sets a wire's name as mathematics, with no way to escape its signs."""
        return one_line(name) if self.lettering is None else re.sub(r"[^\w .-]", " ", name)
