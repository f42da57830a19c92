"""How one instruction is shown: as itself, or as an empty box with its controls as dots."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qiskit.circuit import CircuitInstruction, ControlledGate, Operation, Qubit

from qmedr_qiskit.export.boxes import is_box, label_of, source_of
from qmedr_qiskit.export.captions import Caption, caption_of
from qmedr_qiskit.export.outline import Part
from qmedr_qiskit.gates.amplification import GroverIterate
from qmedr_qiskit.gates.base import Adjoint, Chain, Controlled, Repeat
from qmedr_qiskit.gates.multiplexer import Multiplexer
from qmedr_qiskit.gates.patterns import PatternFlip, PatternSign


class Symbol(NamedTuple):
    """A box on `targets`, where each of `controls` holds its bit. Without a caption it is an X."""

    caption: Caption | None
    targets: Sequence[Qubit]
    controls: dict[Qubit, int]

    @classmethod
    def on(
        cls, caption: Caption | None, qubits: Sequence[Qubit], count: int = 0, value: int = 0
    ) -> Symbol:
        """A box on `qubits`, of which the first `count` are controls that must hold `value`."""
        return cls(caption, qubits[count:], {qubits[k]: value >> k & 1 for k in range(count)})


def symbol_of(part: Part) -> Symbol | CircuitInstruction:
    """What to draw. A borrowed qubit is left out."""
    item, box = part.item, part.item.operation
    if item.name == "rccx":  # Qiskit's box for it does not say what it is
        return Symbol.on(Caption.of("Toffoli", "up to a phase"), item.qubits)
    has_own = isinstance(box, ControlledGate) and box.base_gate.name in ("x", "z", "p")
    if has_own or item.clbits or not is_box(item):
        return item
    core, flipped = _without_flips(box)
    if isinstance(core, PatternFlip | PatternSign):
        qubits, value = item.qubits[: core.num_qubits - core.spare], core.value ^ flipped
        if isinstance(core, PatternFlip):
            return Symbol.on(None, qubits, core.width, value)
        note = "mark success" if _is_oracle(part) else "" if value else "a reflection"
        return Symbol.on(Caption(f"-1 on |{value}⟩", rf"$-1$ on $|{value}\rangle$", note), qubits)
    count = _controls(core)
    if flipped >> count:
        return Symbol.on(Caption(label_of(box)), item.qubits)
    caption = caption_of(core, part.parent)
    caption = caption.raised("†") if part.undoes else caption
    return Symbol.on(caption, item.qubits, count, ((1 << count) - 1) ^ flipped)


def _is_oracle(part: Part) -> bool:
    return isinstance(part.parent, GroverIterate) and part.item.operation is part.parent.oracle.gate


def _without_flips(box: Operation) -> tuple[Operation, int]:
    """An open control is a closed one between X gates. Return the core, and those qubits' mask."""
    box = source_of(box)
    chain = source_of(box.gate) if isinstance(box, Adjoint) else box
    if isinstance(chain, Chain):
        steps = list(chain.steps())
        flips = [step.qubits[0] for step in steps if step.frame and step.gate.name == "x"]
        cores = [step for step in steps if not step.frame]
        whole = len(cores) == 1 and list(cores[0].qubits) == list(range(chain.num_qubits))
        if flips and whole and len(steps) == len(flips) + 1:
            core = cores[0].gate if chain is box else cores[0].gate.inverse()
            return core, sum(1 << qubit for qubit in set(flips))
    return box, 0


def _controls(box: Operation) -> int:
    """How many of a box's first qubits are controls."""
    box = source_of(box)
    if isinstance(box, Adjoint | Repeat):
        return _controls(box.gate)
    if isinstance(box, Multiplexer):
        return box.gating
    return box.count if isinstance(box, Controlled) else 0
