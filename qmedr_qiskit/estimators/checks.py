"""Refusing bad arguments before any circuit is built."""

from __future__ import annotations

from numbers import Integral, Real

import numpy as np

MIN_PRECISION = 1e-5
MIN_FAILURE_PROBABILITY = 1e-9


def check_arguments(
    precision: object, failure_probability: object, quantum_graph: object, n_jobs: object
) -> None:
    """The arguments that `QMEDR` has and `MEDR` has not, but for the backend and the recipe."""
    _check_share("precision", precision, MIN_PRECISION)
    _check_share("failure_probability", failure_probability, MIN_FAILURE_PROBABILITY)
    if not isinstance(quantum_graph, bool | np.bool_):
        raise ValueError(f"quantum_graph must be True or False, got {quantum_graph!r}.")
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be None or a whole number but 0, got {n_jobs!r}.")


def _check_share(name: str, value: object, least: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) < 1:
        raise ValueError(f"{name} must be at least {least:g} and below 1, got {value!r}.")
