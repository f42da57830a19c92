"""Telling a header of numbers, such as wavelengths or gene codes, from a sample."""

from collections.abc import Sequence

import numpy as np

from qmedr_qiskit.cli.files.dataset import quoted
from qmedr_qiskit.cli.files.lookalikes import is_heading
from qmedr_qiskit.cli.files.numbers import is_number, rough_value

# A real sample shows one sign now and then, and seldom two.
DOUBTFUL, CERTAIN = 2, 3

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 50, 200
_FEWEST_ROWS = 4  # to know the samples' range
_MOST = 0.8
_LONG_AXIS = 8  # so many numbers are in order by chance once in 20,000 times
_EVEN = 0.02  # how far steps may differ, since wavelengths are written rounded


def header_signs(row: Sequence[str], below: Sequence[Sequence[str]]) -> list[str]:
    """Each way in which `row` is unlike the samples `below` it and like a header, as a clause."""
    if len(below) < 2:
        return []
    # Spread over the table, which may be sorted.
    sample = below[:: max(1, len(below) // _SAMPLE_ROWS)]
    numeric = [j for j, cell in enumerate(row[:_SAMPLE_COLUMNS]) if is_number(cell)]
    first, *others = ([rough_value(_cell(r, j)) for j in numeric] for r in (row, *sample))
    if len(set(first)) < max(2, len(first)):
        return []  # names differ from each other
    signs = _number_signs(np.array(first), np.array(others))
    # Names and classes stand beside the numbers, at either end.
    for j in sorted({0, 1, len(row) - 2, len(row) - 1}):
        if not is_number(row[j]):
            signs += _text_signs(row[j], [_cell(other, j) for other in below], j)
    return signs


def _cell(row: Sequence[str], j: int) -> str:
    return row[j] if j < len(row) else ""


def _number_signs(first: np.ndarray, others: np.ndarray) -> list[str]:
    signs = []
    with np.errstate(all="ignore"):  # the cells may be anything, and are checked later
        low, high = np.fmin.reduce(others), np.fmax.reduce(others)
        far = (first < 2 * low - high) | (first > 2 * high - low)
        if len(others) >= _FEWEST_ROWS and np.mean(far) >= _MOST:
            signs.append("its numbers lie far from the samples'")
        if not np.any(first % 1) and np.mean(others % 1 > 0) >= _MOST:
            signs.append("it alone has only whole numbers")
        if len(first) > 2 and _is_ordered(first):
            even = _is_even(first) and not any(map(_is_even, others))
            if even or not any(map(_is_ordered, others)):
                signs.append("it runs in even steps" if even else "it alone is in order")
                if len(first) >= (_LONG_AXIS // 2 + 1 if even else _LONG_AXIS):
                    signs.append("it keeps that up over many columns")
    return signs


def _is_ordered(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(np.all(steps > 0) or np.all(steps < 0))


def _is_even(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(np.ptp(steps) < _EVEN * abs(steps.mean()))


def _text_signs(cell: str, below: list[str], j: int) -> list[str]:
    if cell in below or is_number(below[0]):
        return []
    distinct = len(set(below))
    if not cell:
        over_names = j == 0 and distinct == len(below)
        return ["its first cell is empty", "names stand below that"] if over_names else []
    if is_heading(cell) or distinct <= len(below) / 2:
        return [f"no sample has its {quoted(cell)}"]
    return []
