"""Finding the column that an option names, and naming one in a message."""

import re
import unicodedata
from collections.abc import Sequence

from qmedr_qiskit.cli.files.dataset import listed, quoted
from qmedr_qiskit.cli.files.numbers import is_number

_POSITION = re.compile(r"-?[0-9]+")


def folded(name: str) -> str:
    """The name, whatever its letter case, its Unicode form and the width of its spaces."""
    # Under an ASCII locale, a name typed in UTF-8 arrives as escaped bytes.
    name = name.encode(errors="surrogateescape").decode(errors="replace")
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def loosely(name: str) -> str:
    """The folded name, less what parts its words. A sign, or a gap between digits, stays."""
    return re.sub(r"(?<=\D)[ _-]+|(?<=\d)[ _-]+(?![\d _-])", "", folded(name))


def named(wanted: str, names: Sequence[str]) -> list[int]:
    """The columns of this exact name, or else of this name in any letter case or spacing."""
    for spelling in (str,) if is_number(wanted) else (str, folded, loosely):
        key = spelling(wanted)
        if matches := [j for j, name in enumerate(names) if spelling(name) == key]:
            return matches
    return []


def is_position(wanted: str) -> bool:
    """Whether an option's value could be a column's number."""
    return bool(_POSITION.fullmatch(wanted))


def find_column(
    flag: str, wanted: str, names: Sequence[str] | None, width: int, notes: list[str]
) -> int:
    """A column by its name, or else by its number: from 1, or back from -1."""
    matches, position = named(wanted, names or ()), _position(wanted, width)
    if len(matches) > 1:
        raise ValueError(
            f"{flag} {quoted(wanted)} could be column {matches[0] + 1} or column "
            f"{matches[1] + 1}. Give its number instead."
        )
    if matches:
        if position not in (None, matches[0]):
            notes.append(f"Took {flag} {wanted} as a name, which is column {matches[0] + 1}'s.")
        return matches[0]
    if position is not None:
        return position
    if names:
        advice = f"Give one of {listed(names)}, or a number from 1 to {width}."
    else:
        advice = f"The columns have no names, so give a number from 1 to {width}."
    raise ValueError(f"{flag} {quoted(wanted)} matches no column. {advice}")


def by_number(names: Sequence[str] | None, width: int, j: int) -> str:
    """What to type for column `j`: its number, unless that is another column's name."""
    choices = [str(j + 1), str(j - width), names[j] if names else ""]
    return next((text for text in choices if named(text, names or ()) in ([], [j])), choices[0])


def by_name(names: Sequence[str] | None, width: int, j: int) -> str:
    """What to type for column `j`: its name, if that is its own and can be pasted into a shell."""
    if names and names[j] and quoted(names[j]) == f"'{names[j]}'" and names.count(names[j]) == 1:
        return quoted(names[j])
    return by_number(names, width, j)


def _position(wanted: str, width: int) -> int | None:
    if is_position(wanted) and 0 < abs(number := int(wanted)) <= width:
        return number - 1 if number > 0 else width + number
    return None
