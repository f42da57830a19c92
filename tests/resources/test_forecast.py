"""Costing a shape, with no data."""

import tracemalloc

import numpy as np
import pytest

from qmedr_qiskit import MEDR, QMEDR, Recipe
from qmedr_qiskit.backends.base import LocalSampler
from qmedr_qiskit.resources import Shape

METHODS = ["elpp", "eudp", "enpe", "eda"]
SHAPE = Shape(100, 1000, 0.01)


def queries(shape=SHAPE, **options):
    return QMEDR(**options).resources(shape).oracle_queries


def assert_near_a_real_run(X, y, method, **assumed):
    gap = np.abs(np.diff(MEDR(method, 3).fit(X, y).eigenvalues_)).min()
    q = QMEDR(method, backend="emulator", random_state=0).fit(X, y)
    real, forecast = q.resources(), q.resources(Shape(*X.shape, gap, **assumed))
    assert list(forecast.by_step) == list(real.by_step)
    for name, step in real.by_step.items():
        foreseen = forecast.by_step[name]
        assert abs(foreseen.qubits - step.qubits) <= 4, name
        assert 1 / 6 < foreseen.oracle_queries / step.oracle_queries < 6, name
        assert 1 / 6 < foreseen.two_qubit_gates / step.two_qubit_gates < 6, name


@pytest.mark.parametrize("method", METHODS)
def test_each_step_is_near_that_of_a_real_run(wine, method):
    assert_near_a_real_run(*wine, method, stable_rank=2.8)


def test_it_is_near_a_real_run_with_more_features_than_samples():
    # In clusters, as the forecast assumes that S1 is much smaller than S2.
    rng = np.random.default_rng(0)
    centres = rng.standard_normal((5, 200)) / np.sqrt(np.arange(1, 6))[:, None]
    X = np.repeat(centres, 8, axis=0) + 0.3 * rng.standard_normal((40, 200))
    squares = np.linalg.svd(X - X.mean(axis=0), compute_uv=False)[:-1] ** 2
    stable_rank, condition = squares.sum() / squares[0], np.sqrt(squares.mean() / squares[-1])
    assert_near_a_real_run(X, None, "enpe", stable_rank=stable_rank, condition=condition)


@pytest.mark.parametrize("method", METHODS)
def test_a_huge_shape_takes_little_memory_and_runs_nothing(method, monkeypatch):
    monkeypatch.delattr(LocalSampler, "run")
    estimator, shape = QMEDR(method), Shape(10**7, 10**6, 0.01)
    estimator.resources(Shape(10, 10, 0.01))  # loads the libraries
    tracemalloc.start()
    try:
        forecast = estimator.resources(shape)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 60e6  # one number for each sample would take 80 MB
    assert forecast.two_qubit_gates > 1e12 * forecast.by_gate["O2"].oracle_queries


def test_the_search_grows_as_the_root_of_the_features():
    few, many = (QMEDR().resources(Shape(100, M, 0.01)).by_step["search"] for M in (10**3, 10**7))
    assert 50 < many.oracle_queries / few.oracle_queries < 200


@pytest.mark.parametrize(
    "harder",
    [
        {"precision": 1e-3},
        {"failure_probability": 1e-6},
        {"n_components": 10},
        {"strength": 4.0},
        {"scaling": "spectral"},
        {"shape": Shape(100, 1000, 1e-3)},
        {"shape": Shape(100, 1000, 0.01, stable_rank=50)},
    ],
    ids=str,
)
def test_a_harder_problem_takes_more_queries(harder):
    assert queries(**harder) > queries()


def test_the_condition_counts_only_where_the_eigenvalues_may_reach_the_null_space():
    skewed = Shape(100, 1000, 0.01, condition=1000)
    assert queries(skewed) == queries()
    assert queries(skewed, scaling="spectral") > queries(scaling="spectral")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scaling", ["joint", "spectral", "frobenius", "trace"])
@pytest.mark.parametrize("size", [(2, 1), (3, 50)])
def test_the_smallest_shapes_can_be_costed(method, scaling, size):
    assert queries(Shape(*size, 0.1), method=method, scaling=scaling, n_components=1) > 0


def test_it_says_what_it_assumes_and_repeats_itself():
    first, second = (QMEDR().resources(Shape(100, 1000, 0.02, condition=7)) for _ in range(2))
    assert first.to_dict() == second.to_dict()
    for words in ("No circuit was run", "rank 99", "stable rank 4", "condition 7", "0.02 apart"):
        assert words in " ".join(first.notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n_samples": 1}, "n_samples must be a whole number from 2"),
        ({"n_features": 2.5}, "n_features must be a whole number"),
        ({"n_features": 10**9}, "to 100,000,000"),
        ({"gap": 0}, "gap must be a finite number above 0"),
        ({"gap": float("nan")}, "gap must be a finite number above 0"),
        ({"stable_rank": 0.5}, "stable_rank must be a finite number of at least 1"),
        ({"condition": float("inf")}, "condition must be a finite number"),
    ],
)
def test_a_bad_shape_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Shape(**{"n_samples": 10, "n_features": 10, "gap": 0.1} | arguments)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"recipe": "paper"}, "covers the default recipe"),
        ({"recipe": "shallow"}, "covers the default recipe"),
        ({"recipe": Recipe(window="rectangular")}, "covers the default recipe"),
        ({"quantum_graph": True}, "with a classical graph"),
        ({"radius": 1.0}, "Give n_neighbors"),
        ({"n_components": 100}, "Ask for at most 99"),
        ({"n_neighbors": 10**6}, "n_neighbors up to 100"),
        ({"precision": 0}, "precision must be"),
        ({"shape": Shape(100, 1000, 0.5)}, "3 eigenvalues cannot be 0.5 apart"),
        ({"shape": Shape(100, 1000, 1e-12)}, "cannot be told apart"),
        ({"shape": Shape(100, 1000, 1e-300)}, "cannot be told apart"),
    ],
)
def test_what_cannot_be_forecast_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        queries(**options)


def test_a_tuple_is_not_taken_for_a_shape():
    with pytest.raises(TypeError, match=r"Shape\(n_samples, n_features, gap\)"):
        queries((100, 1000))


def test_eda_has_no_graph_and_ignores_its_arguments():
    assert queries(method="eda", radius=1.0, n_neighbors=10**6) == queries(method="eda")
