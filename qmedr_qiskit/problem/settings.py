"""The choices that define a problem."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

GRAPHS = ("neighbors", "class")
SCALINGS = ("joint", "spectral", "frobenius", "trace")

# The eigenvalues span e^-strength to e^strength; past this, rounding swamps the small ones.
MAX_STRENGTH = 20.0


@dataclass(frozen=True)
class Settings:
    """The arguments that `MEDR` and `QMEDR` share. A bad one raises `ValueError`."""

    method: str = "elpp"
    n_components: int = 2
    n_neighbors: int = 5
    radius: float | None = None
    sigma: float | None = None
    graph: str = "neighbors"
    scaling: str = "joint"
    strength: float = 1.0
    center: bool = True
    metric: str = "euclidean"

    def __post_init__(self) -> None:
        from qmedr_qiskit.problem.methods import METHODS  # which imports this module

        _check_choice("method", self.method, METHODS)
        _check_choice("graph", self.graph, GRAPHS)
        _check_choice("scaling", self.scaling, SCALINGS)
        _check_count("n_components", self.n_components)
        _check_count("n_neighbors", self.n_neighbors)
        if self.radius is not None:
            _check_positive("radius", self.radius)
        if self.sigma is not None:
            _check_positive("sigma", self.sigma)
        _check_positive("strength", self.strength)
        if self.strength > MAX_STRENGTH:
            raise ValueError(
                f"strength must be at most {MAX_STRENGTH:g}, got {self.strength}: "
                "past that, rounding error swamps the small eigenvalues."
            )
        if not isinstance(self.center, bool | np.bool_):
            raise ValueError(f"center must be True or False, got {self.center!r}.")

    @property
    def needs_labels(self) -> bool:
        """Whether the method, or its graph, uses the samples' classes."""
        from qmedr_qiskit.problem.methods import METHODS

        return METHODS[self.method].supervised or self.graph == "class"

    @property
    def uses_graph(self) -> bool:
        """Whether the method reads the neighbour graph, and so its arguments."""
        return self.method != "eda"


def _check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}.")


def _check_count(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, got {value!r}.")


def _check_positive(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number above 0, got {value!r}.")
