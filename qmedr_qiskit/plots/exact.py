"""Exact values, marked on a plot of measured ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

_FEW = 5  # more lines than this are drawn paler, or they would hide what was measured


def mark_exact(line: Callable[..., object], values: ArrayLike) -> None:
    """Dot a line at each value with `ax.axvline` or `ax.axhline`, under one legend entry."""
    grey = "0.3" if np.size(values) <= _FEW else "0.7"
    style = {"color": grey, "linestyle": ":", "linewidth": 1, "zorder": 0.5}  # behind the data
    for k, value in enumerate(np.ravel(values)):
        line(float(value), label=None if k else "exact", **style)
