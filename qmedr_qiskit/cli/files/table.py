"""From a grid of cells to samples and labels."""

import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from qmedr_qiskit.cli.files.columns import (
    assign_columns,
    column_title,
    doubt_about,
    doubt_note,
    index_note,
    is_index,
)
from qmedr_qiskit.cli.files.dataset import Dataset, Hints, quoted
from qmedr_qiskit.cli.files.grid import Grid
from qmedr_qiskit.cli.files.header import split_header
from qmedr_qiskit.cli.files.numbers import is_missing, is_number, parse_numbers

# No-break spaces come with text pasted from the web, and would split a class unseen.
_PLAIN_SPACES = str.maketrans("\xa0\u202f", "  ")


def read_table(grid: Grid, hints: Hints, notes: list[str]) -> Dataset:
    """Find the header, give each column its role, and read the numbers."""
    header, body = split_header(grid, hints, notes)
    columns = list(zip_longest(*body.rows, fillvalue=""))
    names = None if header is None else _aligned(header, columns, body)
    columns += [("",) * len(body.rows)] * (len(names or ()) - len(columns))

    def locate(i: int, j: int) -> str:
        return f"Row {body.row_numbers[i]}, {column_title(names, j)}"

    label, others = assign_columns(names, len(columns), hints)
    features = _features(others, names, columns, hints, notes)
    X = parse_numbers(
        [columns[j] for j in features],
        lambda i, k: locate(i, features[k]),
        decimal=hints.decimal,
        presumed=body.decimal,
        notes=notes,
    )
    for k, j in enumerate(features):
        last = label is None and j == features[-1]
        if doubt := doubt_about(names[j] if names else None, columns[j], X[:, k], last):
            notes.append(doubt_note(column_title(names, j), doubt))
    feature_names = [names[j] for j in features] if names else None
    if label is None:
        return Dataset(X, feature_names)

    if "" in columns[label]:
        place = locate(columns[label].index(""), label)
        raise ValueError(f"{place} is empty. Give that sample a label, or remove the row.")
    labels = _labels(columns[label], notes)
    return Dataset(X, feature_names, labels, (names and names[label]) or "label")


def _aligned(header: list[str], columns: list[tuple[str, ...]], body: Grid) -> list[str]:
    """The header with one name for each column."""
    extra = len(columns) - len(header)
    long_rows = [i for i, row in enumerate(body.rows) if len(row) > len(header)]
    if 0 < len(long_rows) <= len(body.rows) / 2:
        i = long_rows[0]
        raise ValueError(
            f"Row {body.row_numbers[i]}, column {len(body.rows[i])} is past the header's "
            f"{len(header)} columns. Remove it, or quote the cell that holds a delimiter."
        )
    if extra == 1 and header[0] and is_index("", columns[0], first=True):
        return ["", *header]  # R leaves the column of row names out of the header
    return header + [""] * extra


def _features(
    candidates: list[int],
    names: list[str] | None,
    columns: list[tuple[str, ...]],
    hints: Hints,
    notes: list[str],
) -> list[int]:
    """The candidates, less empty margins and indexes. A column of text is an error."""
    used = [j for j in candidates if any(columns[j]) or (names and names[j])]
    first = next(j for j, cells in enumerate(columns) if any(cells))
    features = []
    for j in used:
        cells, title = columns[j], column_title(names, j)
        if not hints.keep_index and is_index(names[j] if names else None, cells, j == first):
            notes.append(index_note(title))
        elif not is_missing(cells[0]) and not any(map(is_number, cells)):
            handle = quoted(names[j]) if names and names[j] else j + 1
            as_label = "" if hints.label else f"--label {handle} if it holds the classes, or "
            raise ValueError(
                f"{title[0].upper()}{title[1:]} holds text, such as {quoted(cells[0])}, and not "
                f"numbers. Pass {as_label}--drop {handle} to leave it out."
            )
        else:
            features.append(j)
    if not features:
        raise ValueError("No column is left to be a feature.")
    return features


def _labels(cells: Sequence[str], notes: list[str]) -> list[str]:
    """The labels as written, with a note on any that may not be meant as a class of its own."""
    labels = [unicodedata.normalize("NFC", cell).translate(_PLAIN_SPACES) for cell in cells]
    spellings: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        if is_missing(label) and label != "-":
            notes.append(f"The label {quoted(label)} was taken as a class, not as missing.")
        loosely = "".join(unicodedata.normalize("NFKC", label).casefold().split())
        other = spellings.setdefault(loosely.removesuffix(".0").rstrip("."), label)
        if other != label and len(notes) < 20:
            notes.append(f"The labels {quoted(other)} and {quoted(label)} are separate classes.")
    return labels
