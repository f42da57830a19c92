"""`MEDR` against known eigenvalues, and against the definition written out with dense matrices."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from qmedr_qiskit import MEDR

METHODS = ["elpp", "eudp", "enpe", "eda"]
SCALINGS = ["joint", "spectral", "frobenius", "trace"]


@pytest.fixture
def assert_matches_dense(dense_solution):
    def check(X, y, method, m=3, **arguments):
        fitted = MEDR(method, m, **arguments).fit(X, y)
        exact = dense_solution(X, y, method, m, **arguments)
        assert_allclose(fitted.eigenvalues_, exact.eigenvalues, rtol=0, atol=1e-8)
        assert_allclose(fitted.components_, exact.components, rtol=0, atol=1e-8)
        assert_allclose(fitted.embedding_, exact.embedding, rtol=0, atol=1e-8)
        shifted = exact.embedding + exact.components.sum(axis=1)
        assert_allclose(fitted.transform(X + 1), shifted, rtol=0, atol=1e-8)

    return check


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
    @pytest.mark.parametrize("scaling", SCALINGS)
    @pytest.mark.parametrize("data", ["iris", "wine"])
    def test_each_scaling(self, assert_matches_dense, request, data, method, scaling):
        assert_matches_dense(*request.getfixturevalue(data), method, scaling=scaling)

    @pytest.mark.parametrize("scaling", SCALINGS)
    @pytest.mark.parametrize("shape", [(6, 8), (24, 60)], ids=str)
    def test_fewer_samples_than_features(self, assert_matches_dense, method, scaling, shape):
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
            {"metric": "cosine", "radius": 0.6, "sigma": 0.2},
            {"metric": "cosine", "graph": "class"},
        ],
        ids=str,
    )
    def test_each_argument(self, assert_matches_dense, wine, method, arguments):
        assert_matches_dense(*wine, method, **arguments)

    def test_without_centring(self, assert_matches_dense, iris, method):
        assert_matches_dense(*iris, method, center=False)

    def test_dependent_features(self, assert_matches_dense, wine, method):
        X, y = wine
        X = np.column_stack([X, X[:, :3] @ [0.3, 0.5, 0.7], np.full(len(X), 7.0)])
        assert_matches_dense(X, y, method, m=13, scaling="spectral")

    def test_duplicate_rows(self, assert_matches_dense, wine, method):
        rows = np.r_[:178, :178:4]
        assert_matches_dense(wine[0][rows], wine[1][rows], method)

    def test_disconnected_graph(self, assert_matches_dense, wine, method):
        X, y = wine
        assert_matches_dense(X + 20 * np.eye(13)[y], y, method)


@pytest.mark.parametrize("method", ["elpp", "eudp"])
def test_isolated_samples_under_radius(assert_matches_dense, wine, method):
    assert (np.sort(cdist(wine[0], wine[0]))[:, 1] > 2.5).any()
    assert_matches_dense(*wine, method, radius=2.5)


@pytest.mark.filterwarnings("ignore:The smallest class")
@pytest.mark.parametrize("method", ["elpp", "eudp", "eda"])
def test_a_class_of_one(assert_matches_dense, wine, method):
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
