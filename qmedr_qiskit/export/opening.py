"""Replacing boxes by what is inside them."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral
from typing import Literal

from qiskit import QuantumCircuit
from qiskit.circuit import ForLoopOp, Gate, Operation

from qmedr_qiskit.export.boxes import as_circuit, inside, is_box, repetition
from qmedr_qiskit.export.size import MAX_GATES, Sizes, figure

Depth = int | Literal["all"]


def open_boxes(source: QuantumCircuit | Gate, depth: Depth = 1) -> QuantumCircuit:
    """The same circuit, global phase included, with `depth` levels of its boxes opened.

    `"all"` leaves only Qiskit's standard gates. More than 5 million instructions are refused.
    """
    return opened_within(as_circuit(source), depth, MAX_GATES, "in memory")


def opened_within(
    circuit: QuantumCircuit, depth: Depth, limit: int, where: str, *, drawing: bool = False
) -> QuantumCircuit:
    """`open_boxes`, refused past `limit` instructions with the greatest depth that fits.

    Short of `"all"`, a `drawing` leaves closed the boxes that read better so.
    """
    levels = levels_of(depth)
    sizes = Sizes(drawing=drawing and levels is not None)
    if (count := sizes.opened(circuit, levels)) > limit:
        fits = -1
        while sizes.opened(circuit, fits + 1) <= limit:
            fits += 1
        advice = (
            f"The greatest depth that fits is {fits}." if fits >= 0 else "Save it as .qasm or .qpy."
        )
        raise ValueError(
            f"At depth {depth} the circuit has {figure(count)} instructions, and the limit {where} "
            f"is {limit:,}. {advice}"
        )
    done: dict[tuple[int, int | None], tuple[Operation, QuantumCircuit]] = {}

    def opened(outer: QuantumCircuit, left: int | None) -> QuantumCircuit:
        def contents(box: Operation) -> QuantumCircuit | None:
            if not sizes.opens(box):
                return None
            if (key := (id(box), left)) not in done:
                done[key] = box, opened(inside(box), None if left is None else left - 1)
            return done[key][1]

        return outer if left == 0 else _replaced(outer, contents)

    return opened(circuit, levels)


def levels_of(depth: Depth) -> int | None:
    """A depth as a number of levels, or None for all."""
    if isinstance(depth, str) and depth == "all":
        return None
    if isinstance(depth, bool) or not isinstance(depth, Integral) or depth < 0:
        raise ValueError(f"The depth must be a whole number from 0, or 'all', got {depth!r}.")
    return int(depth)


def with_loops(circuit: QuantumCircuit, sizes: Sizes) -> QuantumCircuit:
    """The circuit with each repeated gate in a for loop.

    A gate's definition cannot hold a loop, so the boxes around one are opened.
    """

    def contents(box: Operation) -> QuantumCircuit | None:
        if repeat := repetition(box):
            body, loop = QuantumCircuit(box.num_qubits), QuantumCircuit(box.num_qubits)
            body.append(repeat[0], body.qubits, copy=False)
            operation = ForLoopOp(range(repeat[1]), None, _replaced(body, contents))
            loop.append(operation, loop.qubits, copy=False)
            return loop
        if sizes.copied(box, loops=True) == sizes.copied(box):
            return None
        return _replaced(inside(box), contents)

    return _replaced(circuit, contents)


def _replaced(
    circuit: QuantumCircuit, contents: Callable[[Operation], QuantumCircuit | None]
) -> QuantumCircuit:
    result = circuit.copy_empty_like()
    for item in circuit.data:
        if is_box(item) and (body := contents(item.operation)) is not None:
            result.compose(body, item.qubits, item.clbits, inplace=True, copy=False)
        else:
            result.append(item, copy=False)
    return result
