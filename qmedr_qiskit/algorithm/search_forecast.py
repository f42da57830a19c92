"""What step 2 would spend on evenly spaced eigenvalues. No circuit is run."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
from qiskit import QuantumCircuit

from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.scan import Scan
from qmedr_qiskit.algorithm.search import TRIAL_SHOTS
from qmedr_qiskit.algorithm.spectrum import CENTRE_SHOTS, STEP
from qmedr_qiskit.gates.amplification import best_rounds
from qmedr_qiskit.signal.schedule import Schedule, durr_hoyer


def book_search(run: Run, bits: int) -> None:
    """Enter in the run's ledger a search on one clock: its trials, its counts and its centres."""
    scan, m, rank = run.scan(bits), run.task.n_components, run.task.rank
    searches = min(m + 1, rank)
    for rounds, times in _trials(searches, rank, scan.dimension, run.rng).items():
        run.runner.book(STEP, scan.amplifying(*_any_band(scan), rounds), TRIAL_SHOTS, times)
    run.runner.book(STEP, scan.counting(*_any_band(scan))[0], 1, searches)
    run.runner.book(STEP, amplified_peaks(scan), CENTRE_SHOTS, m)


def book_centres(run: Run, bits: int) -> None:
    """Enter the centres of all m eigenvalues, measured again on a finer clock."""
    m = run.task.n_components
    run.runner.book(STEP, amplified_peaks(run.scan(bits), m), CENTRE_SHOTS * m)


def amplified_peaks(scan: Scan, count: int = 1) -> QuantumCircuit:
    """A circuit that amplifies this many eigenvalues."""
    return scan.amplifying(*_any_band(scan), best_rounds(count / scan.dimension))


def _trials(searches: int, rank: int, dimension: int, rng: np.random.Generator) -> Counter[int]:
    """How often each number of iterations is tried, where eigenvalues are known by their rank."""
    tries: Counter[int] = Counter()
    schedule, seen = Schedule(dimension, rng), {rank}

    def trial(threshold: int, rounds: int) -> int | None:
        tries[rounds] += 1
        angle = (2 * rounds + 1) * math.asin(math.sqrt((threshold - first) / dimension))
        hits = rng.binomial(TRIAL_SHOTS, math.sin(angle) ** 2)
        positions = rng.integers(first, threshold, hits).tolist() if hits else []
        seen.update(positions)
        return min(positions, default=None)

    for first in range(searches):
        schedule.found()
        durr_hoyer(trial, min(place for place in seen if place >= first), schedule, slack=0)
    return tries


def _any_band(scan: Scan) -> tuple[int, int]:
    """Any interval of places will do, as all cost about the same to mark."""
    return scan.size // 3, scan.size // 2
