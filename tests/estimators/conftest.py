"""The problem's definition, written out with dense matrices and none of the package's code."""

from typing import NamedTuple

import numpy as np
import pytest
import scipy.linalg
from scipy.spatial.distance import cdist

NORMS = {
    "spectral": lambda S: np.linalg.norm(S, 2),
    "frobenius": np.linalg.norm,
    "trace": np.trace,
}


class Solution(NamedTuple):
    eigenvalues: np.ndarray
    embedding: np.ndarray
    components: np.ndarray


def nearest(distances, y, n_neighbors=5, radius=None, graph="neighbors"):
    """Whether sample i lists sample j, at [i, j]."""
    listed = np.zeros(distances.shape, dtype=bool)
    for i, row in enumerate(distances):
        others = [j for j in range(len(row)) if j != i and (graph != "class" or y[j] == y[i])]
        if radius is None:
            listed[i, sorted(others, key=lambda j: (round(row[j], 10), j))[:n_neighbors]] = True
        else:
            listed[i, [j for j in others if row[j] <= radius]] = True
    return listed


def scatters(X, y, method, distances, listed=None, weights=None, sigma=None, **lists):
    N = len(X)
    if method == "eda":
        means = np.array([X[y == label].mean(axis=0) for label in y])
        between, within = means - X.mean(axis=0), X - means
        return between.T @ between, within.T @ within

    listed = nearest(distances, y, **lists) if listed is None else listed
    if method == "enpe":
        W = np.zeros((N, N))
        for i, near in enumerate(listed):
            gram = (X[near] - X[i]) @ (X[near] - X[i]).T
            row = scipy.linalg.inv(gram + 1e-3 * np.trace(gram) * np.eye(len(gram))).sum(axis=1)
            W[i, near] = row / row.sum()
        return X.T @ (np.eye(N) - W).T @ (np.eye(N) - W) @ X, X.T @ X

    if weights is None:
        width = np.mean(distances[listed] ** 2) if sigma is None else 2 * sigma**2
        weights = np.exp(-(distances**2) / width)
    A = np.maximum(listed * weights, (listed * weights).T)
    D = np.diag(A.sum(axis=1))
    second = D if method == "elpp" else np.diag((1 - A).sum(axis=1)) - (1 - A)
    return X.T @ (D - A) @ X, X.T @ second @ X


def solve(
    X,
    y=None,
    method="elpp",
    n_components=2,
    scaling="joint",
    strength=1.0,
    center=True,
    metric="euclidean",
    **graph,
):
    centred = X - X.mean(axis=0) * center
    pair = scatters(centred, y, method, **{"distances": cdist(X, X, metric), **graph})
    joint = max(map(NORMS["spectral"], pair))
    S1, S2 = (strength * S / (joint if scaling == "joint" else NORMS[scaling](S)) for S in pair)
    span = scipy.linalg.orth(centred.T, rcond=1e-10)
    values, vectors = scipy.linalg.eig(
        span.T @ scipy.linalg.expm(-S2) @ scipy.linalg.expm(S1) @ span
    )
    kept = np.argsort(-values.real if method == "eda" else values.real)[:n_components]
    components = (span @ vectors[:, kept].real).T
    components *= np.sign([row[np.abs(row).argmax()] for row in components])[:, None]
    return Solution(values[kept].real, centred @ components.T, components)


@pytest.fixture
def dense_solution():
    """Takes X, y and an estimator's arguments, or the graph's `listed`, `distances`, `weights`."""
    return solve
