"""A column's cells, which a text format gives as text and a binary one as numbers."""

from collections.abc import Sequence

import numpy as np

from qmedr_qiskit.cli.files.numbers import is_missing, is_number, is_truth

Column = Sequence[str] | np.ndarray
"""Trimmed text, or a real vector with NaN for what is missing."""

_EXACT_INTEGERS = 2**53


def as_column(values: np.ndarray) -> Column:
    """A vector of any type: real numbers stay as they are, and all else becomes text."""
    if values.ndim == 1 and values.dtype.kind in "biuf":
        return values
    return [as_text(value) for value in values.tolist()]


def as_text(value: object) -> str:
    """A value as a cell would show it."""
    if isinstance(value, np.ndarray):  # an entry of a MATLAB cell array
        return " ".join(map(as_text, value.ravel().tolist()))
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_INTEGERS:
        return str(int(value))
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()


def texts(column: Column) -> list[str]:
    """The cells as text."""
    return list(map(as_text, column.tolist()) if isinstance(column, np.ndarray) else column)


def is_blank(column: Column) -> bool:
    """Whether there is nothing in the column, as in a spreadsheet's margin."""
    return not isinstance(column, np.ndarray) and not any(column)


def holds_truths(column: Column) -> bool:
    """Whether every cell that is not missing is the word True or False."""
    if isinstance(column, np.ndarray):
        return False
    return all(is_truth(cell) or is_missing(cell) for cell in column) and any(map(is_truth, column))


def holds_text(column: Column) -> bool:
    """Whether the column has words, and no number."""
    if isinstance(column, np.ndarray) or any(map(is_number, column)):
        return False
    return not all(map(is_missing, column)) and not holds_truths(column)


def missing(column: Column) -> np.ndarray:
    """For each cell, whether it is missing."""
    if isinstance(column, np.ndarray):
        return np.isnan(column)
    return np.fromiter(map(is_missing, column), bool, len(column))


def picked(column: Column, rows: np.ndarray) -> Column:
    """The cells at these positions."""
    return column[rows] if isinstance(column, np.ndarray) else [column[i] for i in rows.tolist()]
