"""Cells as a spreadsheet shows them, before any is taken for a header or a number."""

from collections.abc import Iterable
from dataclasses import dataclass

from qmedr_qiskit.cli.files.dataset import check_cells

_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, trimmed, and each one's number in the file, from 1.

    `decimal` is the mark to assume where the numbers themselves do not settle it.
    """

    rows: list[list[str]]
    row_numbers: list[int]
    decimal: str | None


def collect(numbered_rows: Iterable[tuple[int, Iterable[str]]], decimal: str | None) -> Grid:
    """Trim each cell, and drop blank rows and the empty cells that end a row."""
    rows, row_numbers, width = [], [], 0
    for number, cells in numbered_rows:
        row = [cell.strip(_INVISIBLE).strip() for cell in cells]
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append(row)
            row_numbers.append(number)
            width = max(width, len(row))
            check_cells(len(rows) * width)
    return Grid(rows, row_numbers, decimal)
