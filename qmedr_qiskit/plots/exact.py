"""Exact values, marked on a plot of measured ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike


def mark_exact(line: Callable[..., object], values: ArrayLike) -> None:
    """Dot a line at each value with `ax.axvline` or `ax.axhline`, under one legend entry."""
    style = {"color": "0.3", "linestyle": ":", "linewidth": 1, "zorder": 0.5}  # behind the data
    for k, value in enumerate(np.ravel(values)):
        line(float(value), label=None if k else "exact", **style)
