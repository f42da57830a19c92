"""`MEDR` against known eigenvalues, and against the definition written out with dense matrices."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from qmedr_qiskit import MEDR

METHODS = ["elpp", "eudp", "enpe", "eda"]
NORMS = {
    "spectral": lambda S: np.linalg.norm(S, 2),
    "frobenius": np.linalg.norm,
    "trace": np.trace,
}


def dense_lists(squared, y, n_neighbors, radius, graph):
    for i, row in enumerate(squared):
        others = [j for j in range(len(row)) if j != i and (graph != "class" or y[j] == y[i])]
        if radius is None:
            yield sorted(others, key=lambda j: (round(row[j], 10), j))[:n_neighbors]
        else:
            yield [j for j in others if row[j] <= radius**2]


def dense_scatters(X, y, method, n_neighbors=5, radius=None, sigma=None, graph="neighbors"):
    N = len(X)
    if method == "eda":
        means = np.array([X[y == label].mean(axis=0) for label in y])
        between, within = means - X.mean(axis=0), X - means
        return between.T @ between, within.T @ within

    squared = cdist(X, X, "sqeuclidean")
    listed, W = np.zeros((N, N), dtype=bool), np.zeros((N, N))
    for i, near in enumerate(dense_lists(squared, y, n_neighbors, radius, graph)):
        listed[i, near] = True
        if method == "enpe":
            gram = (X[near] - X[i]) @ (X[near] - X[i]).T
            row = scipy.linalg.inv(gram + 1e-3 * np.trace(gram) * np.eye(len(near))).sum(axis=1)
            W[i, near] = row / row.sum()
    if method == "enpe":
        return X.T @ (np.eye(N) - W).T @ (np.eye(N) - W) @ X, X.T @ X

    width = squared[listed].mean() if sigma is None else 2 * sigma**2
    S = (listed | listed.T) * np.exp(-squared / width)
    D = np.diag(S.sum(axis=1))
    second = D if method == "elpp" else np.diag((1 - S).sum(axis=1)) - (1 - S)
    return X.T @ (D - S) @ X, X.T @ second @ X


def assert_matches_dense(X, y, method, m=3, scaling="joint", strength=1.0, center=True, **graph):
    fitted = MEDR(method, m, scaling=scaling, strength=strength, center=center, **graph).fit(X, y)

    mean = X.mean(axis=0) * center
    pair = dense_scatters(X - mean, y, method, **graph)
    joint = max(map(NORMS["spectral"], pair))
    S1, S2 = (strength * S / (joint if scaling == "joint" else NORMS[scaling](S)) for S in pair)
    span = scipy.linalg.orth((X - mean).T, rcond=1e-10)
    values, vectors = scipy.linalg.eig(
        span.T @ scipy.linalg.expm(-S2) @ scipy.linalg.expm(S1) @ span
    )
    kept = np.argsort(-values.real if method == "eda" else values.real)[:m]
    components = (span @ vectors[:, kept].real).T
    components *= np.sign([row[np.abs(row).argmax()] for row in components])[:, None]

    assert_allclose(fitted.eigenvalues_, values[kept].real, rtol=0, atol=1e-8)
    assert_allclose(fitted.components_, components, rtol=0, atol=1e-8)
    assert_allclose(fitted.embedding_, (X - mean) @ components.T, rtol=0, atol=1e-8)
    assert_allclose(fitted.transform(X + 1), (X + 1 - mean) @ components.T, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "eigenvalues"),
    [
        ({"method": "elpp"}, [0.38277, 0.62711, 0.88347]),
        ({"method": "eudp"}, [0.36811, 0.58886, 0.73665]),
        ({"method": "enpe"}, [0.37717, 0.60595, 0.77515]),
        ({"method": "eda"}, [2.23672, 1.41512, 0.97180]),
        ({"scaling": "spectral"}, [0.67541, 1.14250, 1.20565]),
    ],
)
def test_check_values_on_wine(wine, arguments, eigenvalues):
    fitted = MEDR(n_components=3, **arguments).fit(*wine)
    assert_allclose(fitted.eigenvalues_, eigenvalues, rtol=0, atol=5e-6)


@pytest.mark.parametrize("method", METHODS)
class TestAgainstDenseSolution:
    @pytest.mark.parametrize("scaling", ["joint", *NORMS])
    @pytest.mark.parametrize("data", ["iris", "wine"])
    def test_each_scaling(self, request, data, method, scaling):
        assert_matches_dense(*request.getfixturevalue(data), method, scaling=scaling)

    @pytest.mark.parametrize("scaling", ["joint", *NORMS])
    @pytest.mark.parametrize("shape", [(6, 8), (24, 60)], ids=str)
    def test_fewer_samples_than_features(self, method, scaling, shape):
        X = np.random.default_rng(0).normal(size=shape)
        y = np.arange(len(X)) % 3
        assert_matches_dense(X, y, method, m=len(X) - 1, scaling=scaling, n_neighbors=2)

    @pytest.mark.parametrize(
        "arguments",
        [
            {"graph": "class"},
            {"radius": 4.5},
            {"radius": 5.0, "graph": "class"},
            {"sigma": 1.5},
            {"n_neighbors": 1},
            {"n_neighbors": 177},
            {"strength": 4.0},
            {"m": 13},
        ],
        ids=str,
    )
    def test_each_argument(self, wine, method, arguments):
        assert_matches_dense(*wine, method, **arguments)

    def test_without_centring(self, iris, method):
        assert_matches_dense(*iris, method, center=False)

    def test_dependent_features(self, wine, method):
        X, y = wine
        X = np.column_stack([X, X[:, :3] @ [0.3, 0.5, 0.7], np.full(len(X), 7.0)])
        assert_matches_dense(X, y, method, m=13, scaling="spectral")

    def test_duplicate_rows(self, wine, method):
        rows = np.r_[:178, :178:4]
        assert_matches_dense(wine[0][rows], wine[1][rows], method)

    def test_disconnected_graph(self, wine, method):
        X, y = wine
        assert_matches_dense(X + 20 * np.eye(13)[y], y, method)


@pytest.mark.parametrize("method", ["elpp", "eudp"])
def test_isolated_samples_under_radius(wine, method):
    assert (np.sort(cdist(wine[0], wine[0]))[:, 1] > 2.5).any()
    assert_matches_dense(*wine, method, radius=2.5)


@pytest.mark.filterwarnings("ignore:The smallest class")
@pytest.mark.parametrize("method", ["elpp", "eudp", "eda"])
def test_a_class_of_one(wine, method):
    X, y = wine
    assert_matches_dense(X, np.r_[9, y[1:]], method, graph="class")


def peak_bytes(estimator, X):
    tracemalloc.start()
    try:
        estimator.fit(X, np.arange(len(X)) % 3)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("method", "n_features"), [*((method, 3) for method in METHODS), ("elpp", 17)]
)
def test_no_dense_matrix_over_the_samples(method, n_features):
    X = np.random.default_rng(0).normal(size=(3000, n_features))
    assert peak_bytes(MEDR(method), X) < 2 * len(X) ** 2  # a quarter of one in float64


@pytest.mark.parametrize("method", METHODS)
def test_no_dense_matrix_over_the_features(method):
    X = np.random.default_rng(0).normal(size=(20, 10_000))
    assert peak_bytes(MEDR(method), X) < X.shape[1] ** 2


def test_medr_loads_no_qiskit():
    code = (
        "import sys; from qmedr_qiskit import MEDR; "
        "MEDR(n_neighbors=1).fit([[0, 1], [1, 0], [3, 3]]); sys.exit('qiskit' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
