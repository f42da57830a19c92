"""Delimited text: CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from qmedr_qiskit.cli.files.dataset import MAX_CELLS, check_cells
from qmedr_qiskit.cli.files.grid import Grid, collect
from qmedr_qiskit.cli.files.numbers import is_number

_DELIMITERS = "\t;,| "
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARATION = re.compile(r'"?sep=(.)"?(?=\n)', re.IGNORECASE)
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 100, 50


def read_delimited(text: str, delimiter: str | None) -> Grid:
    """Split the text into cells, at `delimiter` or at the one that fits it best."""
    if declared := _DECLARATION.match(text):  # Excel's first line, "sep=;"
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    if delimiter is None:
        start = text[: 2**22]
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(start, candidate))
    delimiter = _DELIMITER_NAMES.get(delimiter, delimiter)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise ValueError(f"--delimiter must be one character, 'tab' or 'space', got {delimiter!r}.")
    if delimiter != " ":
        check_cells(text.count(delimiter))
    elif text.count(" ") + text.count("\t") > MAX_CELLS:  # many may only be there to align
        check_cells(sum(1 for _ in islice(re.finditer(r"\S+", text), MAX_CELLS + 1)))
    # Semicolons are what spreadsheets write where the comma is the decimal mark.
    grid = collect(_split(text, delimiter), decimal=None if delimiter == ";" else ".")
    if '"' in text:
        _refuse_open_quotes(grid, delimiter)
    return grid


def _refuse_open_quotes(grid: Grid, delimiter: str) -> None:
    """A quote left open makes one cell of the rows below it, and they would be lost in silence."""
    for number, row in zip(grid.row_numbers, grid.rows, strict=True):
        for j, cell in enumerate(row):
            if "\n" not in cell:
                continue
            pieces = cell.split("\n", 1)[1].lstrip().split("\n", 1)[0].split(delimiter)
            if 2 * sum(is_number(piece.strip()) for piece in pieces) > len(pieces) > 1:
                raise ValueError(
                    f"Row {number}, column {j + 1} opens a quote that runs on into the rows below. "
                    "Close the quote, or remove it."
                )


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of the line that it starts on."""
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            yield number, row
            number = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Row {number} cannot be split ({error}). Is a quote left open?") from None


def _fit(text: str, delimiter: str) -> float:
    """How much the text looks like a table of numbers when it is split at `delimiter`."""
    try:
        rows = list(islice((row for _, row in _split(text, delimiter) if any(row)), _SAMPLE_ROWS))
    except ValueError:
        return 0.0
    scores: Counter[int] = Counter()
    for row in rows:
        cells = [cell.strip() for cell in row[:_SAMPLE_COLUMNS] if cell.strip()]
        # A piece that still holds a tab or a semicolon was cut at a decimal comma.
        if cells and not (delimiter in ", " and any(re.search(r"\d[\t;|]\S", c) for c in cells)):
            share = sum(map(is_number, cells)) / len(cells)
            scores[len(row)] += round(100 * share) + (len(row) > 1)
    return max(scores.values(), default=0)
