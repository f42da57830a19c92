"""Cosine neighbours and the user's own graph, against the dense definition."""

import pickle

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.utils import get_tags

from qmedr_qiskit import MEDR, QMEDR
from qmedr_qiskit.resources import Shape

pytestmark = pytest.mark.filterwarnings("error")

METHODS = ["elpp", "eudp", "enpe"]
RNG = np.random.default_rng(0)
X = RNG.normal(size=(24, 3)) * [3.0, 1.5, 0.6] + [1.0, 2.0, 0.0]
WITH_COPIES = X[np.r_[:24, 0, 5]]
APART = ~np.eye(24, dtype=bool)
LISTED = ((RNG.random((24, 24)) < 0.15) | np.roll(~APART, 1, axis=1)) & APART  # not symmetric
VALUES = RNG.uniform(0.1, 1.0, (24, 24))
GRAPH = scipy.sparse.csr_array(LISTED * VALUES)


@pytest.fixture
def check(assert_promise, dense_solution):
    """Fit an estimator, and hold it to the dense solution that has these arguments."""

    def fit_and_compare(estimator, data=X, **definition):
        exact = dense_solution(data, method=estimator.method, **definition)
        assert_promise(estimator.fit(data), data, exact.eigenvalues, exact.embedding)

    return fit_and_compare


@pytest.mark.parametrize("method", METHODS)
class TestBothEstimators:
    def test_cosine(self, make_estimator, check, method):
        check(make_estimator(method, metric="cosine"), metric="cosine")

    def test_an_asymmetric_pattern(self, make_estimator, check, method):
        check(make_estimator(method, graph=GRAPH != 0), listed=LISTED)

    def test_precomputed_distances(self, make_estimator, check, method):
        estimator = make_estimator(method, graph=GRAPH, metric="precomputed", sigma=0.4)
        check(estimator, listed=LISTED, distances=VALUES, sigma=0.4)

    def test_affinities(self, make_estimator, check, method):
        check(make_estimator(method, graph=GRAPH, metric="affinity"), listed=LISTED, weights=VALUES)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_cosine_in_extreme_units(unit):
    expected = MEDR(metric="cosine").fit(X).components_
    assert_allclose(MEDR(metric="cosine").fit(X * unit).components_, expected, atol=1e-12)


@pytest.mark.parametrize("n_features", [3, 20])
def test_cosine_sees_the_direction_of_a_tiny_sample(check, n_features):
    data = np.random.default_rng(1).normal(size=(24, n_features)) + 1
    data[:5] *= 1e-20
    check(MEDR(metric="cosine"), data, metric="cosine")


def test_parallel_neighbours_all_have_weight_one(check):
    data = np.repeat(X[:6], 4, axis=0) * np.linspace(0.7, 3.1, 24)[:, None]
    rays = np.kron(np.eye(6), np.ones((4, 4))).astype(bool) & APART
    check(MEDR(metric="cosine", n_neighbors=3), data, listed=rays, weights=1.0)


def test_a_zero_sample_has_no_cosine():
    data = np.vstack([X, np.zeros(3)])
    with pytest.raises(ValueError, match=r"Sample 24 .* all zeros"):
        MEDR(metric="cosine").fit(data)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("mode", ["connectivity", "distance"])
@pytest.mark.parametrize("include_self", [False, True])
def test_scikit_learns_graphs_give_the_built_in_result(check, method, metric, mode, include_self):
    options = {"mode": mode, "metric": metric, "include_self": include_self}
    graph = kneighbors_graph(X, 4 + include_self, **options)
    check(MEDR(method, graph=graph, metric=metric), metric=metric, n_neighbors=4)


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_a_stored_distance_of_zero_is_an_edge(check, metric):
    graph = radius_neighbors_graph(WITH_COPIES, 2.5, mode="distance")
    assert (graph.data == 0).any()
    check(MEDR(graph=graph, metric=metric), WITH_COPIES, radius=2.5)


@pytest.mark.parametrize("metric", ["euclidean", "affinity"])
def test_an_entry_set_to_zero_is_no_edge_and_a_sample_may_be_isolated(check, metric):
    graph = scipy.sparse.coo_array(LISTED.astype(float))
    graph.data[(graph.row == 3) | (graph.col == 3)] = 0
    weights = 1.0 if metric == "affinity" else None
    check(MEDR(graph=graph, metric=metric), listed=graph.toarray() > 0, weights=weights)
    with pytest.raises(ValueError, match=r"sample 3 .* isolated: its row of graph"):
        MEDR("enpe", graph=graph, metric=metric).fit(X)


@pytest.mark.parametrize("unit", [1e-200, 1.0, 1e200])
def test_distances_of_another_kind(check, unit):
    graph = kneighbors_graph(X, 5, mode="distance", metric="manhattan")
    check(MEDR(graph=graph * unit, metric="precomputed"), metric="cityblock")


def test_values_that_go_unused_are_warned_of(check):
    with pytest.warns(UserWarning, match="only their positions are used"):
        check(MEDR(graph=GRAPH), listed=LISTED)


def test_affinities_above_one_are_scaled_down_and_self_loops_ignored(check):
    graph = 50 * GRAPH + 1e3 * scipy.sparse.eye_array(24)
    check(MEDR("eudp", graph=graph, metric="affinity"), listed=LISTED, weights=VALUES / GRAPH.max())


@pytest.mark.parametrize("kind", [scipy.sparse.csr_array, scipy.sparse.csr_matrix])
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_every_sparse_format(check, kind, form):
    graph = kind(GRAPH).tobsr((2, 2)) if form == "bsr" else kind(GRAPH).asformat(form)
    check(MEDR(graph=graph, metric="precomputed"), listed=LISTED, distances=VALUES)


def test_repeated_entries_add_up_and_the_callers_matrix_is_left_alone(check):
    halves = np.repeat(GRAPH.data / 2, 2), np.repeat(GRAPH.indices, 2), 2 * GRAPH.indptr
    graph = scipy.sparse.csr_array(halves)
    check(MEDR(graph=graph, metric="affinity"), listed=LISTED, weights=VALUES)
    assert_array_equal(graph.data, np.repeat(GRAPH.data / 2, 2))


def test_eda_ignores_the_graph():
    y = np.arange(24) % 3
    fitted = MEDR("eda", graph=scipy.sparse.eye_array(2), metric="cosine").fit(X - X[0], y)
    assert_allclose(fitted.embedding_, MEDR("eda").fit_transform(X, y), atol=1e-12)


def test_scikit_learns_conventions_hold(make_estimator):
    fitted = make_estimator(graph=GRAPH, metric="affinity").fit(X)
    assert fitted.get_params()["graph"] is GRAPH
    assert "metric='affinity'" in repr(fitted)
    assert "Sparse" in make_pipeline(fitted)._repr_html_()
    assert not get_tags(fitted).target_tags.required
    assert not get_tags(fitted).input_tags.pairwise
    for copy in clone(fitted), pickle.loads(pickle.dumps(fitted)):
        assert_array_equal(copy.fit_transform(X), fitted.embedding_)


def spoiled(value):
    graph = GRAPH.astype(type(value)).tolil()
    graph[2, 7] = value
    return graph


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"graph": GRAPH[:20, :20]}, r"shape \(20, 20\), .* each of the 24 samples"),
        ({"graph": GRAPH[:, :20]}, r"shape \(24, 20\)"),
        ({"graph": scipy.sparse.coo_array(np.ones(24))}, r"shape \(24,\)"),
        ({"graph": spoiled(-1.0)}, r"graph\[2, 7\] is -1"),
        ({"graph": spoiled(np.nan)}, r"graph\[2, 7\] is nan"),
        ({"graph": spoiled(np.inf)}, r"graph\[2, 7\] is inf"),
        ({"graph": spoiled(1j)}, "real numbers"),
        ({"graph": scipy.sparse.eye_array(24)}, "no edges. Add edges off the diagonal"),
        ({"graph": 0 * GRAPH, "metric": "affinity"}, "no edges"),
        ({"graph": cdist(X, X)}, "got ndarray. Convert a dense one"),
        ({"graph": GRAPH, "radius": 1.0}, "leave radius unset"),
        ({"graph": GRAPH, "metric": "affinity", "sigma": 1.0}, "leave sigma unset"),
        ({"metric": "precomputed"}, "Pass that as graph="),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(make_estimator, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make_estimator(**arguments).fit(X)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [({"metric": "cosine"}, "metric='cosine'"), ({"graph": GRAPH}, "a graph of your own")],
)
def test_what_circuits_cannot_serve_is_refused(arguments, named):
    with pytest.raises(ValueError, match=f"not {named}. Leave quantum_graph off"):
        QMEDR(quantum_graph=True, backend="emulator", **arguments).fit(X)
    with pytest.raises(ValueError, match=f"A forecast covers only .* not {named}"):
        QMEDR(**arguments).resources(Shape(24, 3, gap=0.1))
