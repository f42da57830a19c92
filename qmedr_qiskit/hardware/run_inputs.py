"""An estimator and its data as JSON and plain arrays, and back."""

from __future__ import annotations

from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import ArrayLike
from sklearn.utils import check_array

from qmedr_qiskit.algorithm.recipe import Recipe
from qmedr_qiskit.estimators.qmedr import QMEDR

# These change how a run is carried out and shown, and not what it asks of the device.
_NOT_INPUTS = ("backend", "random_state", "n_jobs", "progress")


def stored_arguments(estimator: QMEDR) -> dict[str, Any]:
    """The estimator's arguments as JSON values."""
    return {
        name: _plain(value)
        for name, value in estimator.get_params(deep=False).items()
        if name not in _NOT_INPUTS
    }


def restored_estimator(arguments: dict[str, Any], **others: Any) -> QMEDR:
    """The estimator that has these arguments, and `others`."""
    if isinstance(arguments["recipe"], dict):
        others["recipe"] = Recipe(**arguments["recipe"])
    return QMEDR(**arguments | others)


def stored_data(X: ArrayLike, y: ArrayLike | None) -> dict[str, np.ndarray]:
    """The samples, their feature names and their labels, as arrays that need no pickle."""
    samples = check_array(X, accept_sparse="csr", dtype=np.float64)
    arrays = {"X": samples.toarray() if scipy.sparse.issparse(samples) else samples}
    columns = list(getattr(X, "columns", ()))
    if columns and all(isinstance(name, str) for name in columns):
        arrays["feature_names"] = np.array(columns)
    labels = np.asarray([] if y is None else y, dtype=object).ravel()
    if len(labels) == len(arrays["X"]):
        # Classes are told apart by value, which their text may not do: 1 and "1", 1 and 1.0.
        arrays["classes"] = pd.factorize(labels)[0]
        arrays["labels"] = labels.astype(str)
        arrays["label_name"] = np.array(str(getattr(y, "name", None) or "label"))
    return arrays


def restored_data(arrays: dict[str, np.ndarray]) -> tuple[ArrayLike, ArrayLike | None]:
    """X and y to fit on."""
    X, names = arrays["X"], arrays.get("feature_names")
    return X if names is None else pd.DataFrame(X, columns=names.tolist()), arrays.get("classes")


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return {name: _plain(member) for name, member in asdict(value).items()}
    return value.item() if isinstance(value, np.generic) else value
