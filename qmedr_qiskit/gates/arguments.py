"""Refusing what a public gate cannot be built from."""

from __future__ import annotations

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray


def check_kind(name: str, value: object, kind: type, wanted: str) -> None:
    """Refuse an argument of another type. `wanted` tells the user what would serve."""
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be {wanted}. Got {type(value).__name__}.")


def check_width(name: str, value: object, least: int = 0) -> None:
    """Refuse what is not a number of qubits."""
    if not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number from {least}, got {value!r}.")


def unmasked(table: ArrayLike) -> NDArray:
    """`table` as a plain array. NumPy's own conversion would take the values behind a mask."""
    rows = table if isinstance(table, list | tuple) else [table]
    if any(np.ma.is_masked(row) for row in rows if isinstance(row, np.ma.MaskedArray)):
        raise ValueError(
            "Some entries are masked, so their values are missing. Fill them in, or leave out "
            "their rows."
        )
    return np.asarray(table)


def real_rows(table: ArrayLike) -> NDArray[np.float64]:
    """A table of finite real numbers. A single vector becomes its one row."""
    rows = np.atleast_2d(unmasked(table))
    if rows.ndim != 2 or not rows.size or rows.dtype.kind not in "biufO":
        raise ValueError(
            f"Expected rows of real numbers, got an array of shape {rows.shape} and type "
            f"{rows.dtype}."
        )
    rows = rows.astype(float, copy=False)
    if not np.isfinite(rows).all():
        raise ValueError("The rows hold NaN or an infinity; they must be finite.")
    return rows


def whole_numbers(table: ArrayLike) -> NDArray[np.int64]:
    """A list of integers. One that already is an int64 array is not copied."""
    entries = unmasked(table)
    if entries.ndim != 1 or not entries.size or entries.dtype.kind not in "biuf":
        raise ValueError("The table must be a list of whole numbers, and not empty.")
    if entries.dtype != np.int64:
        whole = (entries == np.rint(entries)) & (np.abs(entries.astype(float)) < 2.0**63)
        if not whole.all():
            raise ValueError(
                f"The table holds {entries[whole.argmin()]}, which is no whole number of 64 bits. "
                "Round it, or scale it."
            )
    return entries.astype(np.int64, copy=False)
