"""How one instruction is shown: as itself, or as an empty box with its controls as dots."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ControlledGate, Gate, Operation, Qubit
from qiskit.circuit.library import XGate

from qmedr_qiskit.export.boxes import is_box, label_of
from qmedr_qiskit.gates.base import Adjoint, Chain, Controlled, Repeat
from qmedr_qiskit.gates.patterns import PatternFlip, PatternSign

_LIBRARY_LABELS = {"qft": "QFT", "qft_dg": "QFT†"}


class Symbol(NamedTuple):
    """A box on `qubits`, of which the first `controls` must hold `value`."""

    label: str
    qubits: Sequence[Qubit]
    controls: int = 0
    value: int = 0

    def gate(self, places: Sequence[int], *, picture: bool) -> Gate:
        """The gate to draw on the wires at `places`."""
        label, controls, targets = self.label, places[: self.controls], places[self.controls :]
        if any(min(targets) < place < max(targets) for place in controls):  # the box would hide it
            bits = (f"#{k} = {self.value >> k & 1}" for k in range(self.controls))
            label, controls, targets = f"{label} if {', '.join(bits)}", [], places
        if picture:
            label = label.replace("$", r"\$")
            label = f"   {label}  " if len(targets) > 1 else label  # clear of the operands' numbers
        core, width = Gate("box", len(targets), [], label), len(places)
        if not controls:
            return core
        empty = QuantumCircuit(width)
        return ControlledGate("cbox", width, [], None, len(controls), empty, self.value, core)


def symbol_of(item: CircuitInstruction, *, narrow: bool) -> Symbol | CircuitInstruction:
    """What to draw. A borrowed qubit is left out, and a `narrow` circuit has room for every dot."""
    box = item.operation
    has_own = isinstance(box, ControlledGate) and box.base_gate.name in ("x", "z", "p")
    if has_own or item.clbits or not is_box(item):
        return item
    core, flipped = _without_flips(box)
    if isinstance(core, PatternFlip | PatternSign):
        qubits, value = item.qubits[: core.num_qubits - core.spare], core.value ^ flipped
        if isinstance(core, PatternSign):
            return Symbol(f"-1 if {value}", qubits)
        if narrow and core.width:
            flip = XGate().control(core.width, ctrl_state=value, annotated=False)
            return CircuitInstruction(flip, qubits)
        return Symbol(f"X if {value}", qubits)
    count, label = _controls(core)
    if flipped >> count:
        return Symbol(label_of(box), item.qubits)
    return Symbol(label, item.qubits, count, ((1 << count) - 1) ^ flipped)


def _without_flips(box: Operation) -> tuple[Operation, int]:
    """An open control is a closed one between X gates. Return the core, and those qubits' mask."""
    chain = box.gate if isinstance(box, Adjoint) else box
    if isinstance(chain, Chain):
        steps = list(chain.steps())
        flips = [step.qubits[0] for step in steps if step.frame and step.gate.name == "x"]
        cores = [step for step in steps if not step.frame]
        whole = len(cores) == 1 and list(cores[0].qubits) == list(range(box.num_qubits))
        if flips and whole and len(steps) == len(flips) + 1:
            core = cores[0].gate if chain is box else cores[0].gate.inverse()
            return core, sum(1 << qubit for qubit in set(flips))
    return box, 0


def _controls(box: Operation) -> tuple[int, str]:
    """How many of a box's first qubits are controls, and the label of what they control."""
    if isinstance(box, Controlled):
        return box.count, label_of(box.gate)
    if isinstance(box, Adjoint | Repeat):
        count, label = _controls(box.gate)
        suffix = "†" if isinstance(box, Adjoint) else f"^{box.times}" * (box.times != 1)
        if count or not suffix:
            return count, label + suffix
    return 0, _LIBRARY_LABELS.get(label_of(box), label_of(box))
