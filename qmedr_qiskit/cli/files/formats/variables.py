"""Files of named arrays: which one holds the samples, and which the labels."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from qmedr_qiskit.cli.files.cells import as_column
from qmedr_qiskit.cli.files.columns import is_position
from qmedr_qiskit.cli.files.dataset import Hints, listed, quoted
from qmedr_qiskit.cli.files.table import Table, dense, from_array

Shapes = dict[str, tuple[int, ...]]


def from_variables(
    shapes: Shapes, load: Callable[[str], Any], hints: Hints, notes: list[str]
) -> Table:
    """The samples are the array named, or the only matrix. `--label` may name another array."""
    if not shapes:
        raise ValueError("It holds no arrays.")
    label = _variable(hints.label, shapes)
    name = _samples(shapes, label, hints)
    table = from_array(load(name), hints, notes)
    # With a header, or by a number, --label may mean one of the table's own columns.
    asks_for_array = hints.label and not is_position(hints.label) and not table.names
    if asks_for_array and label is None and len(shapes) > 1 and hints.fitted is None:
        raise ValueError(
            f"--label {quoted(hints.label or '')} is not one of its arrays, {listed(shapes)}."
        )
    if unused := [other for other in shapes if other not in (name, label)]:
        advice = "" if hints.label else " If one holds the classes, pass it to --label."
        notes.append(f"Read the array {quoted(name)}, and not {listed(unused)}.{advice}")
    if label is None:
        return table

    values = dense(load(label))
    rows, columns = len(table.row_numbers), table.width
    samples, features = (columns, rows) if hints.transpose else (rows, columns)
    if values.size != samples or values.size not in values.shape:
        advice = "There must be one sample a row, and one label for each."
        if values.size == features and values.size in values.shape:
            advice = "If each column is a sample, pass --transpose."
            if hints.transpose:
                advice = "If each row is a sample, leave out --transpose."
        raise ValueError(
            f"{quoted(label)} has shape {values.shape}, but {quoted(name)} has {rows:,} rows and "
            f"{columns:,} columns. {advice}"
        )
    return replace(table, labels=as_column(values.ravel()), label_name=label.split(".")[-1])


def _samples(shapes: Shapes, label: str | None, hints: Hints) -> str:
    name = _variable(hints.table, shapes)
    # New samples' array need not be called what the fitted ones' was.
    if name is None and (hints.table is None or hints.fitted is not None):
        others = [other for other in shapes if other != label]
        matrices = [other for other in others if _is_matrix(shapes[other])]
        # A matrix of its own goes before one in a struct, which then tends to hold settings.
        choices = [other for other in matrices if "." not in other] or matrices or others
        name = choices[0] if len(choices) == 1 else None
    if name is None:
        raise ValueError(f"It has the arrays {listed(shapes)}. Choose the samples with --table.")
    return name


def _is_matrix(shape: Sequence[int]) -> bool:
    return len(shape) > 1 and min(shape) > 1


def _variable(wanted: str | None, shapes: Shapes) -> str | None:
    """An array by its name in any letter case. A struct's field may go without the struct's."""
    if wanted is None or wanted in shapes:
        return wanted
    ending = f".{wanted}"
    for matches in (
        [name for name in shapes if name.casefold() == wanted.casefold()],
        [name for name in shapes if name.endswith(ending)],
        [name for name in shapes if name.casefold().endswith(ending.casefold())],
    ):
        if matches:
            return matches[0] if len(matches) == 1 else None
    return None
