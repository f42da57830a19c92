"""Which column is the label, which an index, and which are features."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from qmedr_qiskit.cli.files.dataset import Hints, listed, quoted
from qmedr_qiskit.cli.files.numbers import is_number

_INDEX_NAME = re.compile(r"|#|unnamed: \d+|id|idx|index|n[or]\.?|row|row_?names?|.*[_ .]id")
_LABEL_NAME = re.compile(r"y|labels?|class|target|category|group|species|cluster|outcome")
_UNMISTAKABLE_COUNT = 10


def assign_columns(
    names: Sequence[str] | None, width: int, hints: Hints
) -> tuple[int | None, list[int]]:
    """The position of the label column, and those of the columns neither label nor dropped."""
    label = None if hints.label is None else _find("--label", hints.label, names, width)
    left_out = {label, *(_find("--drop", name, names, width) for name in hints.drop)}
    return label, [j for j in range(width) if j not in left_out]


def column_title(names: Sequence[str] | None, j: int) -> str:
    """A column as messages name it."""
    return f"column {j + 1}" + (f" ({quoted(names[j])})" if names and names[j] else "")


def is_index(name: str | None, cells: Sequence[str], first: bool) -> bool:
    """Whether a column only tells rows apart: by its name, or with no header by counting them."""
    if name is None:
        return first and len(cells) >= _UNMISTAKABLE_COUNT and _counts_rows(cells)
    if not _INDEX_NAME.fullmatch(_folded(name)) or not (name or first):
        return False
    measured = any(is_number(cell) and not cell.isdigit() for cell in cells)
    return not measured and len(set(cells)) == len(cells)


def index_note(title: str) -> str:
    """The note on a column that was left out as an index."""
    return f"Left out {title}, an index. To use it as a feature, pass --keep-index."


def doubt_note(title: str, doubt: str) -> str:
    """The note on a column that was kept as a feature in spite of `doubt`."""
    return (
        f"Took {title} as a feature, though it {doubt}. "
        "If it is not one, pass it to --drop or --label."
    )


def doubt_about(name: str | None, cells: Sequence[str], values: np.ndarray, last: bool) -> str:
    """Why a feature might not be meant as one, or nothing."""
    if name == "":
        return "has no name"
    if _counts_rows(cells) or (name and _INDEX_NAME.fullmatch(_folded(name))):
        return "looks like an index"
    named_as_label = name and _LABEL_NAME.fullmatch(_folded(name))
    if (named_as_label or (last and name is None)) and looks_like_classes(values):
        return "looks like class labels"
    return ""


def looks_like_classes(values: np.ndarray) -> bool:
    """Whether the values are a few whole numbers, repeated."""
    return not np.any(values % 1) and 1 < len(np.unique(values)) <= len(values) / 2


def _counts_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and any(
        all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1)
    )


def _folded(name: str) -> str:
    # Under an ASCII locale, a name typed in UTF-8 arrives as escaped bytes.
    name = name.encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _loosely(name: str) -> str:
    return re.sub(r"[ _-]", "", _folded(name))


def _find(flag: str, wanted: str, names: Sequence[str] | None, width: int) -> int:
    """A column by its exact name, then in any letter case or spacing, then by its number."""
    for spelling in (str, _folded, _loosely):
        matches = [j for j, name in enumerate(names or ()) if spelling(name) == spelling(wanted)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise ValueError(
                f"{flag} {quoted(wanted)} could be column {matches[0] + 1} or column "
                f"{matches[1] + 1}. Give its number instead."
            )
    if re.fullmatch(r"-?[0-9]+", wanted) and 0 < abs(number := int(wanted)) <= width:
        return number - 1 if number > 0 else width + number
    choices = f"one of {listed(names)}, or" if names else "as there is no header,"
    raise ValueError(
        f"{flag} {quoted(wanted)} matches no column. Give {choices} a number from 1 to {width}."
    )
