"""Replacing boxes by what is inside them."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral
from typing import Literal

from qiskit import QuantumCircuit
from qiskit.circuit import ForLoopOp, Gate, Operation

from qmedr_qiskit.export.boxes import as_circuit, inside, is_box, repetition
from qmedr_qiskit.export.size import MAX_GATES, Sizes, figure

Depth = int | Literal["all", "auto"]


def open_boxes(source: QuantumCircuit | Gate, depth: Depth = 1) -> QuantumCircuit:
    """The same circuit, global phase included, with `depth` levels of its boxes opened.

    A box is a gate that is made of other gates. Opening it puts those in its place.

    Args:
        source: A circuit, or a gate such as a block-encoding.
        depth: How many levels to open. `"all"` leaves only Qiskit's standard gates.

    Returns:
        A new circuit on the same registers.

    Raises:
        ValueError: If `depth` is no depth, or the result would have more than 5 million
            instructions. The message gives the greatest depth that fits.

    Example:
        >>> from qmedr_qiskit.encodings import from_matrix
        >>> u = from_matrix([[0.5, -0.2], [0.1, 0.3]])
        >>> [item.label or item.name for item in open_boxes(u).data]
        ['O3', 'O2†', 'cx', 'cx', 'cx']
        >>> sorted(open_boxes(u, "all").count_ops())
        ['cx', 'ry']
    """
    return opened_within(as_circuit(source), depth, MAX_GATES, "in memory")


def opened_within(circuit: QuantumCircuit, depth: Depth, limit: int, where: str) -> QuantumCircuit:
    """`open_boxes`, refused past `limit` instructions."""
    levels = levels_of(depth)
    check_fits(circuit, levels, Sizes(), limit, where)
    done: dict[tuple[int, int | None], tuple[Operation, QuantumCircuit]] = {}

    def opened(outer: QuantumCircuit, left: int | None) -> QuantumCircuit:
        def contents(box: Operation) -> QuantumCircuit:
            if (key := (id(box), left)) not in done:
                done[key] = box, opened(inside(box), None if left is None else left - 1)
            return done[key][1]

        return outer if left == 0 else _replaced(outer, contents)

    return opened(circuit, levels)


def check_fits(
    circuit: QuantumCircuit, levels: int | None, sizes: Sizes, limit: int, where: str
) -> None:
    """Refuse to open to more than `limit` instructions, and name the greatest depth that fits."""
    if (count := sizes.opened(circuit, levels)) <= limit:
        return
    fits = -1
    while sizes.opened(circuit, fits + 1) <= limit:
        fits += 1
    advice = (
        f"The greatest depth that fits is {fits}." if fits >= 0 else "Save it as .qasm or .qpy."
    )
    raise ValueError(
        f"At depth {'all' if levels is None else levels} the circuit has {figure(count)} "
        f"instructions, and the limit {where} is {limit:,}. {advice}"
    )


def levels_of(depth: Depth) -> int | None:
    """A depth as a number of levels, or None for all. `"auto"` opens only a drawing."""
    if isinstance(depth, str) and depth in ("all", "auto"):
        return None if depth == "all" else 0
    if isinstance(depth, bool) or not isinstance(depth, Integral) or depth < 0:
        raise ValueError(
            f"The depth must be a whole number from 0, 'all' or 'auto', got {depth!r}."
        )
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
