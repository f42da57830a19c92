"""Step 2: the first m eigenvalues, by minimum finding on phase estimation.

Minimum finding ends a bin or two outside a peak, and cannot see whether the peak is one eigenvalue
or several. So each find is checked by quantum counting, and the clock grows until one eigenvalue
stands alone. Its band is then left out of the next search.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qmedr_qiskit.algorithm.minimum import Schedule, durr_hoyer
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.scan import ONE_OR_MORE, TWO_OR_MORE, Scan
from qmedr_qiskit.algorithm.spectrum import STEP, Level, Spectrum, measure_centres

_REFINEMENT_BITS = 2
_MAX_ATTEMPTS = 200


class SearchGivenUp(Exception):
    """Telling the eigenvalues apart takes a clock past the run's `give_up_past`."""


class Trial(NamedTuple):
    """One circuit of minimum finding, in eigenvalues. `threshold` is NaN before the first find."""

    component: int
    rounds: int
    threshold: float
    measured: float
    accepted: bool


@dataclass
class _Search:
    """The search on one clock. No eigenvalue that is still wanted lies below the place `floor`."""

    run: Run
    scan: Scan
    floor: int
    end: int
    trace: list[Trial]
    component: int = 0

    def __post_init__(self) -> None:
        self.half_band = self.run.taper.half_band
        self.clearance = 5 * self.half_band // 2

    def next_level(self, *, merge: bool) -> Level | None:
        """The next eigenvalue. If others are too near, None, or with `merge` all as one level."""
        lowest = self._minimum(self.floor, self.end)
        for _ in range(_MAX_ATTEMPTS):
            top = min(self.end, lowest + self.clearance)
            count = self._count(self.floor, top)
            if count < ONE_OR_MORE:  # the find was leakage
                if top == self.end:
                    break
                self.floor = top - self.half_band
                lowest = self._minimum(self.floor, self.end)
            elif count < TWO_OR_MORE:
                centre = self._centre(self.floor, top, 1)
                if centre <= lowest + self.half_band or top == self.end:
                    return self._level(centre, centre, centre, 1)
                lowest = math.floor(centre)
            elif (lower := self._certified(lowest)) < lowest:
                lowest = lower
            else:
                return self._cluster(lowest, top) if merge else None
        raise RuntimeError(
            f"The search did not find eigenvalue {self.component + 1}, though it must exist. The "
            "measurements are too noisy for this recipe, or the run was unlucky: try another seed."
        )

    def next_edge(self) -> float:
        """A phase that no eigenvalue still to be found comes before."""
        lowest = self._certified(self._minimum(self.floor, self.end))
        return self.scan.phase(lowest - self.half_band)

    def _cluster(self, lowest: int, top: int) -> Level | None:
        """All eigenvalues up to the next clear stretch; None if one value would not do for all."""
        while top < self.end:
            beyond = min(self.end, top + self.half_band)
            found = self._minimum(top - self.half_band, beyond)
            if found == beyond:
                break
            top = min(self.end, found + self.clearance)
        if abs(self._eigenvalue(top) - self._eigenvalue(lowest)) > self.run.task.precision:
            return None
        count = max(1, round(self._count(self.floor, top, self._count(self.floor, top) + 1)))
        centre = self._centre(self.floor, top, count)
        return self._level(min(lowest, centre), centre, max(centre, top - self.half_band), count)

    def _level(self, first: float, centre: float, last: float, count: int) -> Level:
        phase, margin = self.scan.phase, self.half_band
        band = phase(max(first - margin, self.floor)), phase(last + margin - 1)
        self.floor = min(self.end, round(last) + margin)
        clear = phase(last + 2 * margin - 1)
        return Level(phase(centre), (phase(first), phase(last)), band, clear, count)

    def _certified(self, lowest: int) -> int:
        """`lowest`, lowered until counting finds nothing that minimum finding missed."""
        for _ in range(_MAX_ATTEMPTS):
            below = lowest - self.half_band
            if below <= self.floor or self._count(self.floor, below) < ONE_OR_MORE:
                break
            if (found := self._minimum(self.floor, below)) < below:
                lowest = found
        return lowest

    def _minimum(self, low: int, high: int) -> int:
        """The least place that minimum finding sees in the interval, or `high`."""
        scan, eigenvalue = self.scan, self._eigenvalue

        def trial(threshold: int, rounds: int) -> int | None:
            shots = self.run.runner.once(STEP, scan.amplifying(low, threshold, rounds), 1)
            place, hit = int(scan.flipped(shots["eigenvalue"][0])), scan.hits(shots, low, threshold)
            bar = math.nan if threshold == self.end else eigenvalue(threshold)
            self.trace.append(Trial(self.component, rounds, bar, eigenvalue(place), bool(hit[0])))
            return place if hit[0] else None

        return durr_hoyer(trial, high, Schedule(scan.dimension, self.run.rng), self.half_band)

    def _eigenvalue(self, place: int) -> float:
        return self.scan.evolution.eigenvalue(self.scan.phase(place))

    def _count(self, low: int, high: int, expected: float = 1.0) -> float:
        circuit, dial = self.scan.counting(low, high, expected)
        return self.scan.counted(self.run.runner.once(STEP, circuit, 1), dial)

    def _centre(self, low: int, high: int, count: int) -> float:
        return measure_centres(self.run, self.scan, [(low, high, count)])[0]


def find_spectrum(run: Run) -> tuple[Spectrum, list[Trial]]:
    """Measure the first m eigenvalues and the gaps around them, and say how the search went."""
    task, bits = run.task, run.first_bits()
    levels: list[Level] = []
    trace: list[Trial] = []
    search = _start(run, bits, trace)
    while search.component < task.n_components:
        run.runner.progress("eigenvalues", search.component, task.n_components)
        level = search.next_level(merge=bits >= run.max_bits)
        if level is None:
            bits += 1 if bits == run.max_bits - 1 else _REFINEMENT_BITS
            if run.give_up_past is not None and bits > run.give_up_past:
                raise SearchGivenUp
            search = _refined(search, _start(run, bits, trace))
        else:
            levels.append(level)
            search.component += level.count
    beyond = search.next_edge() if search.component < task.rank else None
    run.runner.progress("eigenvalues", task.n_components, task.n_components)
    return Spectrum(run, levels, beyond, bits), trace


def _start(run: Run, bits: int, trace: list[Trial]) -> _Search:
    scan = run.scan(bits)
    low, high = 0, scan.size
    if run.form.least is not None:  # a dilation's negative eigenvalues are not wanted
        zero = round(scan.place(scan.evolution.phase(0.0)))
        low, high = (low, zero) if run.task.largest else (zero, high)
    return _Search(run, scan, low, high, trace)


def _refined(coarse: _Search, fine: _Search) -> _Search:
    fine.floor = int(
        np.clip(coarse.floor * fine.scan.size // coarse.scan.size, fine.floor, fine.end)
    )
    fine.component = coarse.component
    return fine
