"""Choosing, for each component, a basis state that overlaps its eigenvector well.

Measuring the copy register after an eigenvalue gives feature k with probability |w_k|^2. A few
such features are tried, and the one that survives the filter best becomes the anchor.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from qmedr_qiskit.algorithm.meter import amplified
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.spectrum import Spectrum
from qmedr_qiskit.gates.amplification import best_rounds
from qmedr_qiskit.gates.eigenfilter import EigenFilter
from qmedr_qiskit.gates.states import BasisStates, StateFamily
from qmedr_qiskit.gates.transformed import Transformed

STEP = "anchors"
CANDIDATES = 4

Integers = NDArray[np.int64]

# In units of 1 / sqrt(M), the overlap that the best feature is sure to have.
TRIAL_ERROR = 0.03
_GOOD_ENOUGH = 0.15

_INDEPENDENT = 0.1


class Anchors(NamedTuple):
    """A feature for each component, and the least norm that the filter leaves of one."""

    features: Integers
    weakest: float


def filtered_anchors(
    run: Run, spectrum: Spectrum, features: Integers, levels: Integers, leak: float, error: float
) -> StateFamily:
    """|j> -> the basis state features[j], projected on the eigenspace of levels[j].

    Other eigenvectors get through by at most `leak`, and its own is off by at most `error`.
    """
    window, aim = run.taper.filter(spectrum.gap, leak)
    evolution = spectrum.operator(error, window.bits).evolution
    sieve = EigenFilter(evolution, window, spectrum.centres(aim)[levels], run.task.num_system)
    return Transformed(run.task.in_span(BasisStates(run.task.num_system, features)), sieve)


def choose_anchors(run: Run, spectrum: Spectrum) -> Anchors:
    """Find an anchor for each component. Those of one level give independent vectors."""
    n_features = run.task.n_features
    wanted = np.bincount(spectrum.columns)
    queues = [
        _distinct(np.append(sampled, run.rng.permutation(n_features)))
        for sampled in _sample_features(run, spectrum, wanted)
    ]
    chosen: dict[int, tuple[Integers, float]] = {}
    tries = CANDIDATES
    while open_levels := [level for level in range(len(wanted)) if level not in chosen]:
        pools = [queues[level][: tries * wanted[level]] for level in open_levels]
        norms = _trial_norms(run, spectrum, open_levels, pools)
        for level, pool, strengths in zip(open_levels, pools, norms, strict=True):
            best, good = _best(run, spectrum, level, pool, strengths, wanted[level])
            if good or len(pool) == n_features:
                chosen[level] = pool[best], strengths[best].min()
        tries *= CANDIDATES
    features, least = zip(*(chosen[level] for level in sorted(chosen)), strict=True)
    error = TRIAL_ERROR / math.sqrt(n_features)
    return Anchors(np.concatenate(features), max(min(least) - 2 * error, error))


def _sample_features(run: Run, spectrum: Spectrum, wanted: Integers) -> list[Integers]:
    scan = run.scan(spectrum.bits, copy=True)
    bands = [scan.places(level.band) for level in spectrum.levels]
    jobs = [
        (scan.amplifying(*band, best_rounds(level.count / scan.dimension)), 2 * CANDIDATES * count)
        for band, level, count in zip(bands, spectrum.levels, wanted, strict=True)
    ]
    copies = [
        shots["copy"][scan.hits(shots, *band)] % (1 << run.task.num_system)
        for band, shots in zip(bands, run.runner.run(STEP, jobs), strict=True)
    ]
    return [features[features < run.task.n_features] for features in copies]


def trial_family(run: Run, spectrum: Spectrum, features: Integers, levels: Integers) -> StateFamily:
    """`filtered_anchors`, just accurate enough to compare them."""
    leak = TRIAL_ERROR / math.sqrt(run.task.n_features)
    return filtered_anchors(run, spectrum, features, levels, leak, leak)


def _trial_norms(
    run: Run, spectrum: Spectrum, levels: Sequence[int], pools: Sequence[Integers]
) -> list[NDArray[np.float64]]:
    sizes = [len(pool) for pool in pools]
    family = trial_family(run, spectrum, np.concatenate(pools), np.repeat(levels, sizes))
    norms = run.meter.norms(STEP, family, sum(sizes), TRIAL_ERROR / math.sqrt(run.task.n_features))
    return np.split(norms, np.cumsum(sizes)[:-1])


def _best(
    run: Run, spectrum: Spectrum, level: int, pool: Integers, norms: NDArray, wanted: int
) -> tuple[Integers, bool]:
    """The positions in `pool` of the best `wanted` anchors, and whether they are good enough."""
    n_features = run.task.n_features
    strong = norms.max() * math.sqrt(n_features) >= _GOOD_ENOUGH
    if wanted == 1 or not strong:
        return np.argsort(-norms)[:wanted], strong
    family = trial_family(run, spectrum, pool, np.full(len(pool), level))
    family = amplified(family, run.meter.amplification(STEP, family, len(pool)))
    tolerance = TRIAL_ERROR / math.sqrt(n_features)
    vectors = run.meter.entries(STEP, family, (n_features, len(pool)), tolerance)
    triangle, order = linalg.qr(vectors.T, mode="r", pivoting=True)
    new_parts = np.abs(np.diagonal(triangle))
    return order[:wanted], new_parts[wanted - 1] >= _INDEPENDENT * new_parts[0]


def _distinct(values: Integers) -> Integers:
    return values[np.sort(np.unique(values, return_index=True)[1])]
