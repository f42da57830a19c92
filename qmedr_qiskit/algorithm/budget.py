"""How a run shares out its failure probability.

Half goes to the amplitude estimations of the graph and the read-out, and a third to the quantum
counts that check the search. The rest covers the centres of the peaks, which are means of several
shots and are trusted only to many times their spread.
"""

from __future__ import annotations

_ESTIMATES_SHARE = 1 / 2
_ESTIMATES = 12  # a result rests on fewer than this many

_COUNTS_SHARE = 1 / 3
_COUNTS_PER_EIGENVALUE = 4


def per_estimate(failure_probability: float) -> float:
    """The chance allowed that one amplitude estimation, of any number of values, has a bad one."""
    return failure_probability * _ESTIMATES_SHARE / _ESTIMATES


def per_count(failure_probability: float, n_components: int) -> float:
    """The chance allowed that one quantum count is wrong. The search finds m + 1 eigenvalues."""
    return failure_probability * _COUNTS_SHARE / (_COUNTS_PER_EIGENVALUE * (n_components + 1))
