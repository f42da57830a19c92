"""What `MEDR` and `QMEDR` share: validation, the projection and scikit-learn's conventions."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import fields
from typing import Self

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from qmedr_qiskit.estimators.storage import Stored
from qmedr_qiskit.problem import Samples, Settings, prepare_samples
from qmedr_qiskit.problem.limits import check_size
from qmedr_qiskit.problem.samples import check_finite


class BaseMEDR(Stored, TransformerMixin, BaseEstimator, ABC):
    """A linear projection found from exp(-S2) exp(S1). A subclass supplies `fit`."""

    eigenvalues_: np.ndarray
    components_: np.ndarray
    embedding_: np.ndarray
    mean_: np.ndarray

    def __init__(
        self,
        method: str = "elpp",
        n_components: int = 2,
        *,
        n_neighbors: int = 5,
        radius: float | None = None,
        sigma: float | None = None,
        graph: str = "neighbors",
        scaling: str = "joint",
        strength: float = 1.0,
        center: bool = True,
        metric: str = "euclidean",
    ) -> None:
        self.method = method
        self.n_components = n_components
        self.n_neighbors = n_neighbors
        self.radius = radius
        self.sigma = sigma
        self.graph = graph
        self.scaling = scaling
        self.strength = strength
        self.center = center
        self.metric = metric

    @abstractmethod
    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Set `eigenvalues_`, `components_` and `embedding_`, after calling `_prepare`."""

    def fit_transform(self, X: ArrayLike, y: ArrayLike | None = None) -> np.ndarray:
        """Fit, and return a copy of `embedding_`, of shape (N, m)."""
        return self.fit(X, y).embedding_.copy()

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Project samples: `(X - mean_) @ components_.T`."""
        check_is_fitted(self)
        return (self._as_dense(X, reset=False) - self.mean_) @ self.components_.T

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The names of the output's columns, `y1` to `ym`."""
        check_is_fitted(self)
        if input_features is not None:
            names = np.asarray(input_features, dtype=object)
            if not np.array_equal(getattr(self, "feature_names_in_", names), names):
                raise ValueError("input_features is not equal to feature_names_in_.")
            if len(names) != self.n_features_in_:
                raise ValueError(
                    "input_features should have length equal to the number of features "
                    f"({self.n_features_in_}), got {len(names)}."
                )
        return np.array([f"y{j + 1}" for j in range(len(self.components_))], dtype=object)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "components_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        try:
            tags.target_tags.required = self._settings().needs_labels
        except ValueError:  # a bad argument is for `fit` to report
            tags.target_tags.required = False
        return tags

    def _settings(self) -> Settings:
        return Settings(**{field.name: getattr(self, field.name) for field in fields(Settings)})

    def _prepare(self, X: ArrayLike, y: ArrayLike | None) -> tuple[Samples, Settings]:
        """Validate the arguments and the data; set `mean_`, `n_features_in_` and feature names."""
        # A fit that fails must not leave the previous components beside a new mean.
        for name in ("eigenvalues_", "components_", "embedding_"):
            self.__dict__.pop(name, None)
        settings = self._settings()
        samples = prepare_samples(self._as_dense(X, reset=True), y, settings)
        self.mean_ = samples.mean
        return samples, settings

    def _as_dense(self, X: ArrayLike, *, reset: bool) -> np.ndarray:
        shape: Sequence[int] = getattr(X, "shape", ())
        if len(shape) == 2:
            check_size(shape[0], shape[1], "The data", "Use fewer samples or features.")
        if isinstance(X, np.ma.MaskedArray) and np.ma.is_masked(X):
            X = np.ma.filled(X.astype(float), np.nan)  # scikit-learn ignores the mask
        try:
            # float32 stays as it is, so that its rounding is not taken for a direction.
            data = validate_data(
                self,
                X,
                reset=reset,
                accept_sparse="csr",
                dtype=[np.float64, np.float32],
                ensure_all_finite=False,
            )
        except (TypeError, ValueError):
            _refuse_text(X)
            raise
        data = data.toarray() if scipy.sparse.issparse(data) else data
        check_finite(data)
        return data


def _refuse_text(X: ArrayLike) -> None:
    """Name the first entry that is text, a date or missing, if there is one."""
    if isinstance(X, np.ndarray) and X.dtype.kind not in "OSU":
        return
    cells = np.asarray(X, dtype=object)
    if cells.ndim != 2:
        return
    with suppress(TypeError, ValueError):
        cells.astype(float)  # spares the slow search where the fault is of another kind
        return
    for (i, j), cell in np.ndenumerate(cells):
        try:
            float(cell)
        except (TypeError, ValueError):
            if isinstance(cell, Hashable):  # a container is left to scikit-learn's TypeError
                column = f" (column {X.columns[j]!r})" if hasattr(X, "columns") else ""
                raise ValueError(
                    f"X[{i}, {j}]{column} is {cell!r:.60}, which is not a real number. "
                    "Correct it, or leave the column out; class labels go in y."
                ) from None


def warn_of_ties(
    ties: Sequence[Sequence[int]],
    n_components: int,
    reason: str = "are equal",
    advice: str = "",
    stacklevel: int = 3,
) -> None:
    """Name each run of columns that is only a basis of a joint eigenspace.

    Positions count from 0. One of `n_components` or more is an eigenvalue that was not kept.
    """
    for run in ties:
        names = ", ".join(f"y{j + 1}" for j in run if j < n_components)
        dropped = sum(j >= n_components for j in run)
        if dropped:
            message = (
                f"The eigenvalues of {names} and of {dropped} direction(s) not kept {reason}, so "
                "what is kept is an arbitrary part of their joint eigenspace."
            )
        else:
            message = (
                f"The eigenvalues of {names} {reason}, so these columns are an arbitrary basis of "
                "their joint eigenspace."
            )
        warnings.warn(f"{message} {advice}".strip(), ConvergenceWarning, stacklevel=stacklevel)
