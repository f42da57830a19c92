"""The random schedules of Grover iterations that search without knowing how much is marked."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

_GROWTH = 6 / 5
_SPARE_PREPARATIONS = 3  # so that a small space, too, gets past its tries without iterations


class Schedule:
    """Boyer, Brassard, Høyer and Tapp's: a random count, below a limit that grows on each miss.

    It is `exhausted` after `patience` times sqrt(dimension) preparations without a find. The
    default allows about three tries: too few to be sure, for a search that counting then checks.
    """

    def __init__(
        self, dimension: int, rng: np.random.Generator, patience: float | None = None
    ) -> None:
        self.cap, self.rng = math.sqrt(dimension), rng
        self.patience = 1 + _SPARE_PREPARATIONS / self.cap if patience is None else patience
        self.limit, self.rounds, self.spent = 1.0, 0, 0

    @property
    def exhausted(self) -> bool:
        """Whether to conclude that nothing is marked."""
        return self.spent >= self.patience * self.cap

    def draw(self) -> int:
        """The number of iterations for the next try."""
        self.rounds = int(self.rng.integers(math.ceil(self.limit)))
        return self.rounds

    def missed(self) -> None:
        """The last try found nothing new."""
        self.spent += self.rounds + 1
        self.limit = min(self.limit * _GROWTH, self.cap)

    def found(self) -> None:
        """The last try found something. Less is marked from now on, so the limit stays."""
        self.spent = 0


def durr_hoyer(
    trial: Callable[[int, int], int | None], threshold: int, schedule: Schedule, slack: int
) -> int:
    """Dürr and Høyer's minimum finding. Returns the least value seen, or `threshold` if none was.

    `trial(threshold, rounds)` amplifies the values below the threshold and measures. It returns
    the value if it is one of them. A step down of at most `slack` stays within one peak of phase
    estimation, so it buys no more time.
    """
    while not schedule.exhausted:
        value = trial(threshold, schedule.draw())
        if value is not None and value < threshold - slack:
            schedule.found()
        else:
            schedule.missed()
        threshold = threshold if value is None else value
    return threshold
