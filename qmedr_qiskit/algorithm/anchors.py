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

from qmedr_qiskit.algorithm.meter import Floats, amplified
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.spectrum import Spectrum
from qmedr_qiskit.algorithm.tapers import KAISER
from qmedr_qiskit.gates.amplification import best_rounds
from qmedr_qiskit.gates.eigenfilter import EigenFilter
from qmedr_qiskit.gates.states import BasisStates, StateFamily
from qmedr_qiskit.gates.transformed import Transformed

STEP = "anchors"
CANDIDATES = 4

Integers = NDArray[np.int64]

# In units of 1 / sqrt(M), the overlap that the best feature is sure to have.
TRIAL_ERROR = 0.03
_GOOD_ENOUGH = 0.12

_INDEPENDENT = 0.1
_MOST_TRIES = 256


class Anchors(NamedTuple):
    """Basis states, and where each one's filter is aimed: `offsets` from its level's centre.

    Only a level of several eigenvalues has offsets, as it can be wider than the filter.
    """

    features: Integers
    levels: Integers
    offsets: Floats

    @classmethod
    def centred(cls, features: Integers, levels: Integers | int) -> Anchors:
        """Anchors with no offsets."""
        return cls(features, np.broadcast_to(levels, len(features)), np.zeros(len(features)))

    @classmethod
    def joined(cls, parts: Sequence[Anchors]) -> Anchors:
        """Several lists as one."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def taken(self, positions: Integers) -> Anchors:
        """Some of them."""
        return Anchors(self.features[positions], self.levels[positions], self.offsets[positions])


def filtered_anchors(
    run: Run, spectrum: Spectrum, anchors: Anchors, leak: float, error: float
) -> StateFamily:
    """|j> -> anchor j, projected on the eigenspace of its level.

    Other eigenvectors get through by at most `leak`, and its own is off by at most `error`.
    """
    # A rectangular filter is one bin wide, and cannot be aimed at eigenvalues that were not parted.
    window, aim = (KAISER if spectrum.ties else run.taper).filter(spectrum.gap, leak)
    evolution = spectrum.operator(error, window.bits).evolution
    centres, width = spectrum.centres(aim)[anchors.levels] + anchors.offsets, run.task.num_system
    sieve = EigenFilter(evolution, window, centres, width)
    return Transformed(run.task.in_span(BasisStates(width, anchors.features)), sieve)


def trial_family(run: Run, spectrum: Spectrum, anchors: Anchors) -> StateFamily:
    """`filtered_anchors`, just accurate enough to compare them."""
    return filtered_anchors(run, spectrum, anchors, _trial_error(run), _trial_error(run))


def choose_anchors(run: Run, spectrum: Spectrum) -> tuple[Anchors, float]:
    """An anchor for each component, and the least norm that the filter leaves of one.

    The anchors of one level give independent vectors.
    """
    wanted = np.bincount(spectrum.columns)
    chosen: dict[int, tuple[Anchors, float]] = {}
    tries = CANDIDATES
    while open_levels := [level for level in range(len(wanted)) if level not in chosen]:
        if tries > max(_MOST_TRIES, CANDIDATES * run.task.n_features):
            position = wanted[: open_levels[0]].sum() + 1
            raise ValueError(
                f"No independent vectors were found for eigenvalue {position} and those next to "
                "it. Ask for fewer components, or standardise the features."
            )
        pools = _candidates(run, spectrum, {level: tries * wanted[level] for level in open_levels})
        everyone = Anchors.joined(pools)
        family = trial_family(run, spectrum, everyone)
        norms = run.meter.norms(STEP, family, len(everyone.levels), _trial_error(run))
        for level, pool in zip(open_levels, pools, strict=True):
            strengths = norms[everyone.levels == level]
            if (best := _best(run, spectrum, pool, strengths, wanted[level])) is not None:
                chosen[level] = pool.taken(best), strengths[best].min()
        tries *= CANDIDATES
    parts, least = zip(*(chosen[level] for level in sorted(chosen)), strict=True)
    return Anchors.joined(parts), max(min(least) - 2 * _trial_error(run), _trial_error(run))


def _candidates(run: Run, spectrum: Spectrum, sizes: dict[int, int]) -> list[Anchors]:
    """For some levels, up to this many anchors, from shots that measure the copy register."""
    scan, n_features = run.scan(spectrum.bits, copy=True), run.task.n_features
    bands = {k: scan.places(spectrum.levels[k].band) for k in sizes}
    jobs = [
        (
            scan.amplifying(*bands[k], best_rounds(spectrum.levels[k].count / scan.dimension)),
            2 * size,
        )
        for k, size in sizes.items()
    ]
    pools = []
    for (k, size), shots in zip(sizes.items(), run.runner.run(STEP, jobs), strict=True):
        features = shots["copy"] % (1 << run.task.num_system)
        hits = scan.hits(shots, *bands[k]) & (features < n_features)
        # Random features fill up, in case the null space shares the band and drowns its shots.
        spare = Anchors.centred(run.rng.permutation(n_features), k)
        sampled = Anchors.centred(features[hits], k)
        if spectrum.levels[k].count > 1:
            phases = scan.dial.phase(shots["eigenvalue"][hits])
            sampled = sampled._replace(offsets=phases - spectrum.centres(spectrum.bits)[k])
        pool = Anchors.joined([sampled, spare])
        firsts = np.unique([pool.features, pool.offsets], axis=1, return_index=True)[1]
        pools.append(pool.taken(np.sort(firsts)[:size]))
    return pools


def _best(
    run: Run, spectrum: Spectrum, pool: Anchors, norms: Floats, wanted: int
) -> Integers | None:
    """The positions in `pool` of the best `wanted` anchors, if they are good enough."""
    n_features = run.task.n_features
    if norms.max() * math.sqrt(n_features) < _GOOD_ENOUGH:
        return None
    if wanted == 1:
        return np.array([norms.argmax()])
    family = trial_family(run, spectrum, pool)
    family = amplified(family, run.meter.amplification(STEP, family, len(norms)))
    vectors = run.meter.entries(STEP, family, (n_features, len(norms)), _trial_error(run))
    triangle, order = linalg.qr(vectors.T, mode="r", pivoting=True)
    new_parts = np.abs(np.diagonal(triangle))
    return order[:wanted] if new_parts[wanted - 1] >= _INDEPENDENT * new_parts[0] else None


def _trial_error(run: Run) -> float:
    return TRIAL_ERROR / math.sqrt(run.task.n_features)
