"""Columns of numbers that are no measurements: indexes, identifiers and classes."""

import re

import numpy as np

from qmedr_qiskit.cli.files.cells import Column, texts
from qmedr_qiskit.cli.files.columns import folded
from qmedr_qiskit.cli.files.numbers import is_number

# These match a name as `words` spells it.
_NUMBER = r"(?:number|num|no|nr|code|key)"
_INDEX_NAME = re.compile(
    rf"|unnamed: \d+|idx|index|n[or]|row|row ?names?|(?:.* )?(?:id|uid|uuid|guid|identifier)"
    rf"|(?:(?:.* )?id|row|serial|s[lr]?) ?{_NUMBER}"
)
# "Acid" and "atomic number" are measurements, so these names alone leave nothing out. R and its
# readr call a nameless column of row names X and ...1.
_PERHAPS_INDEX_NAME = re.compile(
    rf".*(?:id|idx|index|{_NUMBER})|id.*|x(?: \d+)?|(?:v|var|column) ?1"
)
_READR_NAME = re.compile(r"\.\.\.\d+")
_LABEL_NAME = re.compile(r"y|labels?|class|target|category|group|species|cluster|outcome")
_SAMPLE_NAME = re.compile(r"(?:samples? ?)?(?:names?)?|patient|subject|participant|specimen")

_UNMISTAKABLE_COUNT = 10
_FEWEST_IDENTIFIERS = 5
_SAMPLE_COLUMNS = 20
_DISTINCT_SHARE = 0.9  # some samples are measured twice


def words(name: str) -> str:
    """The name in lower case, with a space between words: `TreeID` and `tree_id` are "tree id"."""
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=ID)(?=[A-Z][a-z])", " ", name)
    return re.sub(r"[ _.#-]+", " ", folded(spaced)).strip()


def is_index(name: str | None, column: Column, first: bool) -> bool:
    """Whether a column only tells rows apart: by its name, or with no header by counting them."""
    if name is None:
        return first and len(column) >= _UNMISTAKABLE_COUNT and _counts_rows(texts(column))
    if not _INDEX_NAME.fullmatch(words(name)) or not (name or first):
        return False
    return could_name_rows(column) and len(set(texts(column))) == len(column)


def could_name_rows(column: Column) -> bool:
    """Whether a column has only text and whole numbers without a sign."""
    return not any(is_number(cell) and not cell.isdigit() for cell in texts(column))


def is_heading(cell: str) -> bool:
    """Whether the cell is a usual name for a column of identifiers or classes."""
    return any(name.fullmatch(words(cell)) for name in (_INDEX_NAME, _LABEL_NAME, _SAMPLE_NAME))


def doubt_about(name: str | None, X: np.ndarray, k: int, *, may_be_label: bool) -> str:
    """Why feature `k` of `X` might not be meant as one, or nothing.

    `may_be_label` says that it stands where a table with no header would have its classes.
    """
    if name == "":
        return "has no name"
    values, spelt = X[:, k], words(name or "")
    if name and (_INDEX_NAME.fullmatch(spelt) or _READR_NAME.fullmatch(name)):
        return "looks like an index"
    if _are_identifiers(values):
        suggestive = bool(_PERHAPS_INDEX_NAME.fullmatch(spelt) or _SAMPLE_NAME.fullmatch(spelt))
        if k == 0 and ((name and suggestive) or _rises(values)):
            return "looks like an index"
        if (name is None or suggestive) and _stands_out(X, k):
            return "looks like an index"
    if len(values) > 2 and values[0] in (0, 1) and np.all(np.diff(values) == 1):
        return "looks like an index"
    if (_LABEL_NAME.fullmatch(spelt) if name else may_be_label) and _are_classes(values):
        return "looks like class labels"
    return ""


def _are_identifiers(values: np.ndarray) -> bool:
    if len(values) < _FEWEST_IDENTIFIERS or np.any(values % 1) or values.min() < 0:
        return False
    return len(np.unique(values)) >= _DISTINCT_SHARE * len(values)


def _stands_out(X: np.ndarray, k: int) -> bool:
    """Whether most other features could not be identifiers. In a table of counts, all could."""
    others = [X[:, j] for j in range(min(X.shape[1], _SAMPLE_COLUMNS)) if j != k]
    return 2 * sum(map(_are_identifiers, others)) <= len(others)


def _rises(values: np.ndarray) -> bool:
    return len(values) >= _UNMISTAKABLE_COUNT and bool(np.all(np.diff(values) > 0))


def _are_classes(values: np.ndarray) -> bool:
    """Whether the values are a few whole numbers, repeated."""
    return not np.any(values % 1) and 1 < len(np.unique(values)) <= len(values) / 2


def _counts_rows(cells: list[str]) -> bool:
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1))
