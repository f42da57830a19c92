"""What a clock register reads after phase estimation, for each of several eigenphases."""

from __future__ import annotations

from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from qmedr_qiskit.backends.rules.bits import Integers
from qmedr_qiskit.gates.phase_estimation import PhaseGrid
from qmedr_qiskit.signal.peaks import Peaks, drawn


class Readings(Protocol):
    """One distribution of outcomes for each phase, or row. Intervals are low <= outcome < high."""

    def below(self, rows: Integers, outcomes: Integers) -> NDArray[np.float64]:
        """The probability of reading less than each outcome. The two arrays broadcast."""

    def draw(
        self, rows: Integers, low: Integers, high: Integers, rng: np.random.Generator
    ) -> Integers:
        """One outcome from within each interval."""


class ClosedFormReadings:
    """The distributions in closed form. No array grows with the size of the clock."""

    def __init__(self, grid: PhaseGrid, phases: NDArray[np.float64]) -> None:
        self.grid, self.centres = grid, grid.position(phases)

    @cached_property
    def peaks(self) -> Peaks:
        """The running totals, which only a circuit that marks an interval needs."""
        return Peaks(self.grid.window, self.centres)

    def below(self, rows: Integers, outcomes: Integers) -> NDArray[np.float64]:
        rows, outcomes = np.broadcast_arrays(rows, outcomes)
        # A folded grid reads the bins on either side of phase 0 alike.
        ends = np.array([-outcomes if self.grid.folded else 0 * outcomes, outcomes])
        first, last = self.peaks.below(rows, ends)
        return np.asarray(last - first)

    def draw(
        self, rows: Integers, low: Integers, high: Integers, rng: np.random.Generator
    ) -> Integers:
        if not low.any() and (high == 1 << self.grid.bits).all():
            return self.grid.fold(drawn(self.grid.window, self.centres, rows, rng))
        arcs = np.array(self.grid.arcs(low, high))
        totals = self.peaks.below(rows, arcs)
        masses = np.maximum(totals[:, 1] - totals[:, 0], 0)
        arc = (rng.random(len(rows)) * masses.sum(axis=0) > masses[0]).astype(int)
        shot = np.arange(len(rows))
        target = totals[arc, 0, shot] + rng.random(len(rows)) * masses[arc, shot]
        bins = self.peaks.outcomes(rows, target)
        return self.grid.fold(np.clip(bins, arcs[arc, 0, shot], arcs[arc, 1, shot] - 1))


class TabulatedReadings:
    """The distributions as a table with a row for each phase, such as a simulator gives."""

    def __init__(self, table: NDArray[np.float64]) -> None:
        self.totals = np.zeros((len(table), table.shape[1] + 1))
        np.cumsum(table, axis=1, out=self.totals[:, 1:])

    def below(self, rows: Integers, outcomes: Integers) -> NDArray[np.float64]:
        return self.totals[rows, outcomes]

    def draw(
        self, rows: Integers, low: Integers, high: Integers, rng: np.random.Generator
    ) -> Integers:
        target = rng.uniform(self.below(rows, low), self.below(rows, high))
        while (high - low > 1).any():
            middle = (low + high) // 2
            beyond = self.below(rows, middle) <= target
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        return low
