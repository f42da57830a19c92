"""Awkward data gives the right answer, or a message that names the cause, from both estimators.

Where no closed form is given the answer is that of the dense definition in conftest.py.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import ConvergenceWarning

METHODS = ["elpp", "eudp", "enpe", "eda"]
y = np.arange(24) % 3
CENTRES = np.array([[3.0, 0.0, 0.5], [-2.0, 2.0, 0.0], [-1.0, -2.0, -0.5]])
NOISE = np.random.default_rng(0).normal(size=(24, 3)) * [0.9, 0.6, 0.4]
X = CENTRES[y] + NOISE
WITH_OUTLIER = np.vstack([X[:-1], [0.0, 0.0, 7.0]])
ONE_ALONE = np.r_[y[:-1], 3]


@pytest.fixture
def check(make_estimator, assert_promise, dense_solution):
    """Fit `data`, and hold the result to the dense solution for `like`, or for the same data."""

    def fit_and_compare(data, labels=y, like=None, **arguments):
        fitted = make_estimator(**arguments).fit(data, labels)
        exact = dense_solution(data if like is None else like, labels, **arguments)
        assert_promise(fitted, data, exact.eigenvalues, exact.embedding)
        return fitted

    return fit_and_compare


@pytest.mark.parametrize("method", METHODS)
def test_duplicate_rows(check, method):
    rows = np.r_[:24, 0, 0, 5]
    check(X[rows], y[rows], method=method)


@pytest.mark.parametrize("method", ["elpp", "eudp", "enpe"])
def test_every_neighbour_is_a_copy(make_estimator, assert_promise, method):
    # S1 is zero and S2 a multiple of XᵀX, which leaves the principal axes.
    data = np.repeat([[2.0, 0.0], [-2.0, 0.0], [0.0, 1.0], [0.0, -1.0]], 3, axis=0)
    fitted = make_estimator(method, n_neighbors=2).fit(data)
    assert_promise(fitted, data, np.exp([-1, -1 / 4]), data)


@pytest.mark.parametrize(
    "column",
    [np.zeros(24), np.full(24, 1e9 / 7), np.where(y, 0.3, 0.1 + 0.2), 1e17 + 16.0 * (y == 0)],
    ids=["zero", "constant", "last digit", "last digit of a huge value"],
)
def test_a_constant_feature_changes_nothing(check, column):
    # Under this scaling the last eigenvalue is above 1, so an empty direction would win.
    fitted = check(np.column_stack([X, column]), like=X, scaling="spectral", n_components=3)
    assert fitted.eigenvalues_[-1] > 1.02
    assert np.abs(fitted.components_[:, -1]).max() <= getattr(fitted, "precision", 1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_a_nearly_constant_feature(check, method):
    faint = 5 + 1e-9 * np.random.default_rng(1).normal(size=24)
    check(np.column_stack([X, faint]), like=X, method=method)


def test_a_faint_feature_is_not_lost_to_the_rounding_of_a_large_one(make_estimator):
    data = (X[:, :2] * [1.0, 0.1] + [1e6, 0.0]).astype(np.float32)
    assert_allclose(make_estimator().fit(data).embedding_.std(axis=0), data.std(axis=0), rtol=0.3)


def test_the_rounding_of_float32_is_not_a_direction(make_estimator):
    data = np.column_stack([X, X[:, 0] + X[:, 1]]).astype(np.float32)
    with pytest.raises(ValueError, match="above the rank of the data, 3"):
        make_estimator(n_components=4).fit(data)


@pytest.mark.parametrize("method", ["elpp", "eudp", "enpe"])
def test_a_disconnected_graph(check, method):
    check(10 * CENTRES[y] + NOISE, method=method)


@pytest.mark.parametrize("method", ["elpp", "eudp"])
def test_an_isolated_sample_has_no_edges(check, method):
    check(WITH_OUTLIER, method=method, radius=3.0)


def test_enpe_names_an_isolated_sample(make_estimator):
    with pytest.raises(ValueError, match=r"sample 23 .* isolated: none is within radius=3"):
        make_estimator("enpe", radius=3.0).fit(WITH_OUTLIER)


def test_a_radius_that_isolates_every_sample(make_estimator):
    with pytest.raises(ValueError, match=r"no edges\. Raise radius"):
        make_estimator(radius=1e-3).fit(X)


def test_a_class_of_one_in_eda(check):
    check(X, ONE_ALONE, method="eda")


def test_a_class_of_one_in_the_class_graph(check):
    with pytest.warns(UserWarning, match="smallest class has 1 sample"):
        check(X, ONE_ALONE, graph="class")


@pytest.mark.filterwarnings("ignore:The smallest class")
def test_enpe_names_a_class_of_one(make_estimator):
    with pytest.raises(ValueError, match=r"sample 23 .* alone in its class"):
        make_estimator("enpe", graph="class").fit(X, ONE_ALONE)


@pytest.mark.parametrize("scaling", ["joint", "spectral"])
def test_zero_within_class_scatter(make_estimator, assert_promise, scaling):
    labels = np.arange(12) % 4
    centred = np.array([[0.2, 0.0], [-0.2, 0.0], [0.0, 0.1], [0.0, -0.1]])[labels]
    fitted = make_estimator("eda", scaling=scaling).fit(centred + 0.7, labels)
    assert_promise(fitted, centred + 0.7, np.exp([1, 1 / 4]), centred)


def on_axes(means):
    """Classes of four about each mean on the first axis, spread along the other two."""
    spread = [[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 2.0], [0.0, 0.0, -2.0]]
    labels = np.repeat(np.arange(len(means)), 4)
    return np.tile(spread, (len(means), 1)) + np.outer(np.take(means, labels), [1, 0, 0]), labels


def test_collinear_class_means(make_estimator, assert_promise):
    data, labels = on_axes([-2.0, 0.0, 2.0])  # S1 = diag(32, 0, 0), S2 = diag(0, 6, 24)
    fitted = make_estimator("eda").fit(data, labels)
    assert_promise(fitted, data, np.exp([1, -6 / 32]), data[:, :2])


def test_equal_class_means(make_estimator, assert_promise):
    data, labels = on_axes([0.0, 0.0])  # S1 = 0, S2 = diag(0, 4, 16)
    fitted = make_estimator("eda").fit(data, labels)
    assert_promise(fitted, data, np.exp([-1 / 4, -1]), data[:, 1:])


@pytest.mark.parametrize("m", [2, 3])
def test_eda_with_as_many_components_as_classes_or_more(make_estimator, assert_promise, m):
    data, labels = on_axes([-2.0, 2.0])  # S1 = diag(32, 0, 0), S2 = diag(0, 4, 16)
    fitted = make_estimator("eda", m).fit(data, labels)
    assert_promise(fitted, data, np.exp([1, -4 / 32, -16 / 32])[:m], data[:, :m])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_extreme_units(make_estimator, assert_promise, dense_solution, method, unit):
    exact = dense_solution(X, y, method)
    fitted = make_estimator(method).fit(X * unit, y)
    assert_promise(fitted, X * unit, exact.eigenvalues, exact.embedding * unit)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_radius_and_sigma_in_extreme_units(make_estimator, assert_promise, dense_solution, unit):
    exact = dense_solution(X, radius=3.0, sigma=1.0)
    fitted = make_estimator(radius=3 * unit, sigma=unit).fit(X * unit)
    assert_promise(fitted, X * unit, exact.eigenvalues, exact.embedding * unit)


@pytest.mark.parametrize("method", ["elpp", "eudp"])
@pytest.mark.parametrize("sigma", [1e-3, 1e-300])
def test_a_sigma_that_makes_every_weight_zero(make_estimator, method, sigma):
    with pytest.raises(ValueError, match=r"sigma=.* every edge's weight is zero.* try about"):
        make_estimator(method, sigma=sigma).fit(X)


@pytest.mark.parametrize(("m", "named"), [(2, "y1, y2"), (1, "y1")])
def test_equal_eigenvalues_are_named_and_no_column_is_lost(make_estimator, m, named):
    angles = np.arange(12) * np.pi / 6
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    with pytest.warns(ConvergenceWarning, match=named):
        fitted = make_estimator(n_components=m, n_neighbors=2).fit(circle)
    precision = getattr(fitted, "precision", 1e-8)
    # On a ring, L = 2 (1 - cos θ) and D = 2 in units of the one edge weight.
    assert_allclose(fitted.eigenvalues_, [np.exp(-np.cos(np.pi / 6))] * m, atol=precision)
    assert_allclose(fitted.embedding_, circle @ fitted.components_.T, atol=3 * precision)
    assert np.linalg.svd(fitted.components_, compute_uv=False).min() > 0.5
