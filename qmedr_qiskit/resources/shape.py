"""Data described by a few numbers, so that a run on it can be costed without it."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real

MAX_SIDE = 10**8


@dataclass(frozen=True)
class Shape:
    """What the cost of a run depends on, so that `QMEDR.resources` can forecast it without data.

    The two defaults are about those of the ORL faces.

    Args:
        n_samples: N, from 2 to 10^8.
        n_features: M, up to 10^8.
        gap: The least distance between neighbours among the first m + 1 eigenvalues.
        stable_rank: ||X||_F^2 / ||X||^2, which sets the degree of the exponentials. It is cut
            off at the rank.
        condition: The root mean square of X's nonzero singular values over the least of them.
            It sets the cost of staying in the row span, where the rank is below M.

    Raises:
        ValueError: If a value is out of its range.

    Example:
        >>> from qmedr_qiskit import QMEDR
        >>> small, large = (QMEDR().resources(Shape(n, 16, gap=0.1)) for n in (100, 10_000))
        >>> small.qubits < large.qubits
        True
    """

    n_samples: int
    n_features: int
    gap: float
    _: KW_ONLY
    stable_rank: float = 4.0
    condition: float = 10.0

    def __post_init__(self) -> None:
        for name, least in ("n_samples", 2), ("n_features", 1):
            side = getattr(self, name)
            whole = isinstance(side, Integral) and not isinstance(side, bool)
            if not (whole and least <= side <= MAX_SIDE):
                raise ValueError(
                    f"{name} must be a whole number from {least} to {MAX_SIDE:,}, got {side!r}."
                )
        if not (_is_number(self.gap) and self.gap > 0):
            raise ValueError(f"gap must be a finite number above 0, got {self.gap!r}.")
        for name in ("stable_rank", "condition"):
            if not (_is_number(value := getattr(self, name)) and value >= 1):
                raise ValueError(f"{name} must be a finite number of at least 1, got {value!r}.")


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
