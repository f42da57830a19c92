"""Circuits as pictures and as text."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from qmedr_qiskit.export.boxes import as_circuit
from qmedr_qiskit.export.opening import Depth, opened_within
from qmedr_qiskit.export.schematic import schematic

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_PICTURED = 600
MAX_TYPED = 5_000

_FOLD = 32
_BOX = "#d6e6fb", "black"
_CONTROLLED_BOX = "#8fb8ee", "black"  # darker, because its control dots take this colour


def draw_circuit(
    source: QuantumCircuit | Gate, depth: Depth = 0, *, ax: Axes | None = None
) -> Figure:
    """Draw a circuit or a gate with `depth` levels of its boxes opened, and return the figure.

    Past 12 qubits, those that always go together share a wire, named like `sample[0:8]`. A box of
    more than 100 steps, or a many-controlled flip, opens only at depth `"all"`. More than 600
    instructions are refused.
    """
    circuit = opened_within(as_circuit(source), depth, MAX_PICTURED, "for a picture", drawing=True)
    drawn = schematic(circuit, picture=True)
    # Qiskit looks a colour up by name, and adds the value of an open control to the name.
    colours = {name: _CONTROLLED_BOX for name in drawn.count_ops() if name.startswith("cbox")}
    style = {"name": "iqp", "displaycolor": {"box": _BOX, **colours}}
    figure = drawn.draw(
        "mpl", ax=ax, style=style, fold=_FOLD, scale=0.7, idle_wires=circuit.layout is None
    )
    return figure if ax is None else cast("Figure", ax.get_figure(root=True))


def circuit_text(circuit: QuantumCircuit, depth: Depth = 0) -> str:
    """The same drawing in characters, 120 to a line."""
    circuit = opened_within(circuit, depth, MAX_TYPED, "for a text drawing", drawing=True)
    drawn = schematic(circuit, picture=False)
    text = drawn.draw("text", fold=120, idle_wires=circuit.layout is None)
    return "".join(line.rstrip() + "\n" for line in text.lines())
