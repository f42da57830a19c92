"""Which column is the label, which names the rows, and which are features."""

import numpy as np

from qmedr_qiskit.cli.files.cells import holds_text, is_blank, texts
from qmedr_qiskit.cli.files.columns import by_name, by_number, find_column, named
from qmedr_qiskit.cli.files.dataset import Hints, Layout, abridged, capitalized, quoted
from qmedr_qiskit.cli.files.lookalikes import could_name_rows, doubt_about, is_index
from qmedr_qiskit.cli.files.numbers import is_missing
from qmedr_qiskit.cli.files.table import Table

_MOST_LISTED = 30
_LEADING = 2  # with no header to go by, an identifier is looked for only this near the left


def assign_roles(table: Table, hints: Hints, notes: list[str]) -> Layout:
    """Every column is a feature, but for those that the options name, indexes and margins."""
    label = None
    if hints.label is not None and table.labels is None:
        label = _find("--label", hints.label, table, notes)
    taken = {label, *(_find("--drop", name, table, notes) for name in hints.drop)}
    free = [j for j in range(table.width) if j not in taken and not is_margin(table, j)]

    indexes = indexes_among(free, table)
    row_names = row_names_among(free, indexes, table, notes) if hints.row_names else None
    if hints.keep_index:
        indexes = [j for j in indexes if j in table.annotations and holds_text(table.columns[j])]
    note_indexes([j for j in indexes if j != row_names], table, notes)

    left_out = {row_names, *indexes}
    features = [j for j in free if j not in left_out]
    if not table.is_matrix:
        _refuse_text([j for j in features if holds_text(table.columns[j])], table, hints)
    if not features:
        raise ValueError("No column is left to be a feature.")
    return Layout(table.names, table.width, features, label, row_names, table.omits_zeros)


def is_margin(table: Table, j: int) -> bool:
    """Whether column `j` has neither a name nor a cell."""
    return not table.is_matrix and not table.name(j) and is_blank(table.columns[j])


def indexes_among(candidates: list[int], table: Table) -> list[int]:
    """The candidates that only tell samples apart, or that the file marks as not measured."""
    first = next(j for j in range(table.width) if not is_margin(table, j))
    return [
        j
        for j in (candidates[:1] if table.is_matrix else candidates)
        if j in table.annotations or is_index(table.name(j), table.columns[j], j == first)
    ]


def note_indexes(indexes: list[int], table: Table, notes: list[str]) -> None:
    """Say that these columns were left out, and how to keep them."""
    for j in indexes:
        if j in table.annotations and table.column_numbers is not None and j == 0:
            continue  # the old header
        advice = "To write it with the result, pass --row-names."
        if not holds_text(table.columns[j]):
            advice = f"To use it as a feature, pass --keep-index. {advice}"
        if j in table.annotations and j != indexes[0]:
            notes.append(f"Left out {table.title(j)}, which the file marks as an annotation.")
        else:
            notes.append(f"Left out {table.title(j)}, an index. {advice}")


def row_names_among(free: list[int], indexes: list[int], table: Table, notes: list[str]) -> int:
    """The first index, or else a first column of distinct codes, or else the first of text."""
    codes = [j for j in free[:1] if could_name_rows(table.columns[j]) and _is_distinct(table, j)]
    for j in indexes or codes or (j for j in free if holds_text(table.columns[j])):
        notes.append(f"Took the samples' names from {table.title(j)}.")
        return j
    raise ValueError(
        "--row-names finds no names: no column is an index or text, and the first does not "
        "hold distinct whole numbers. Add the names, or leave out --row-names."
    )


def note_doubts(table: Table, layout: Layout, X: np.ndarray, notes: list[str]) -> None:
    """Note each feature that may be an identifier or the classes."""
    last = len(layout.features) - 1
    unlabelled = layout.label is None and table.labels is None
    # In a matrix of pixels or counts, any column looks like classes.
    ends_in_label = unlabelled and (not table.is_matrix or bool(np.any(X % 1)))
    has_names = table.names is not None and not table.is_matrix
    for k in range(last + 1) if has_names else sorted({*range(min(_LEADING, last)), last}):
        j = layout.features[k]
        name = table.name(j) if has_names else None
        if j in table.categories and len(np.unique(X[:, k])) > 2:
            doubt = "is declared nominal"
        else:
            doubt = doubt_about(name, X, k, may_be_label=ends_in_label and k == last)
        if doubt and len(notes) < _MOST_LISTED:
            number = by_number(table.names, table.width, j)
            as_label = f", or --label {number} if it holds the classes" if unlabelled else ""
            notes.append(
                f"Took {table.title(j)} as a feature, though it {doubt}. "
                f"If it is not one, pass --drop {number}{as_label}."
            )


def _find(flag: str, wanted: str, table: Table, notes: list[str]) -> int:
    try:
        return find_column(flag, wanted, table.names, table.width, notes)
    except ValueError as error:
        if table.column_numbers is None and not table.is_matrix:
            row_names = texts(table.columns[0])
            if len(named(wanted, row_names)) == 1 and not named(wanted, table.names or ()):
                advice = "A row has that name: if the samples are the columns, pass --transpose."
                raise ValueError(f"{error} {advice}") from None
        raise


def _is_distinct(table: Table, j: int) -> bool:
    return len(set(texts(table.columns[j]))) == len(table.row_numbers)


def _refuse_text(columns: list[int], table: Table, hints: Hints) -> None:
    """Name all the columns of text at once, with the options that would deal with them."""
    if not columns:
        return
    handles = [by_name(table.names, table.width, j) for j in columns[:_MOST_LISTED]]
    example = quoted(next(cell for cell in table.columns[columns[0]] if not is_missing(cell)))
    drops = " ".join(f"--drop {handle}" for handle in handles)
    if len(columns) == 1:
        fault = f"{capitalized(table.title(columns[0]))} holds text, such as {example},"
        as_label, as_names = f"--label {handles[0]} if it holds the classes", "it names the samples"
        drops += " to leave it out"
    else:
        titles = abridged([table.title(j) for j in columns], _MOST_LISTED)
        fault = f"{capitalized(titles)} hold text, such as {example},"
        as_label, as_names = "one to --label if it holds the classes", "the first names the samples"
        drops += " and so on" * (len(columns) > len(handles)) + " to leave them out"
    ways = [as_label] if hints.label is None and table.labels is None else []
    if not hints.row_names and _is_distinct(table, columns[0]):
        ways.append(f"--row-names if {as_names}")
    advice = f"{', '.join(ways)}, or {drops}" if ways else drops
    raise ValueError(f"{fault} and not numbers. Pass {advice}.")
