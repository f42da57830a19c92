"""The distances between samples that the graph can be built on."""

from dataclasses import dataclass

import numpy as np

from qmedr_qiskit.problem.nearest import TIE_ABSOLUTE
from qmedr_qiskit.problem.samples import Samples

_DIAMETER = 2.0  # of points with norm at most 1


@dataclass(frozen=True, eq=False)
class Euclidean:
    """A distance that grows with the straight one between `points`, and here equals it.

    Attributes:
        points: One for each sample, of norm at most 1.
        unit: What a distance of 1 is in the caller's units.
    """

    points: np.ndarray
    unit: float

    def straight(self, radius: float) -> float:
        """The straight distance between points whose samples are `radius` apart."""
        return min(radius / self.unit, 2 * _DIAMETER)

    def squared(self, straight_squared: np.ndarray) -> np.ndarray:
        """The squares of this distance in `unit`, from those of the straight one."""
        return straight_squared


class Cosine(Euclidean):
    """1 - cos(angle), which is half the squared straight distance between two unit vectors."""

    def straight(self, radius: float) -> float:
        return super().straight((2 * radius) ** 0.5)

    def squared(self, straight_squared: np.ndarray) -> np.ndarray:
        # Between parallel samples only rounding is left, and it must not set their weights.
        return np.where(straight_squared > TIE_ABSOLUTE**2, straight_squared / 2, 0.0) ** 2


def metric_of(samples: Samples) -> Euclidean:
    """The distance that the samples were prepared for."""
    if samples.directions is None:
        return Euclidean(samples.X, samples.unit)
    return Cosine(samples.directions, 1.0)
