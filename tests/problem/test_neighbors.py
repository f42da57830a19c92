"""Neighbour lists."""

import numpy as np
import pytest

from qmedr_qiskit.problem import (
    Settings,
    candidates,
    check_neighbor_count,
    find_neighbors,
    limits,
    prepare_samples,
)

LINE = np.arange(6.0)[:, None] / 10


def prepared(X, y=None, **arguments):
    settings = Settings(n_components=1, **arguments)
    return prepare_samples(X, y, settings), settings


@pytest.fixture(params=[0, 20], ids=["tree", "blocks"])
def lists(request):
    """The lists from each search. Zero columns choose the search, and change no distance."""

    def find(X, y=None, **arguments):
        padded = np.pad(X, ((0, 0), (0, request.param)))
        return [near.tolist() for near in find_neighbors(*prepared(padded, y, **arguments)).indices]

    return find


def test_ties_go_to_the_lower_index(lists):
    assert lists(LINE, n_neighbors=1) == [[1], [0], [1], [2], [3], [4]]


def test_a_sample_lists_its_copies_but_not_itself(lists):
    assert lists([[0.0], [0.0], [0.0], [1.0]], n_neighbors=1) == [[1], [0], [0], [0]]


def test_the_radius_is_inclusive(lists):
    assert lists(LINE, radius=0.1) == [[1], [0, 2], [1, 3], [2, 4], [3, 5], [4]]


def test_the_class_graph_stays_in_each_class(lists):
    assert lists(LINE, list("ababab"), n_neighbors=1, graph="class") == [
        [2],
        [3],
        [0],
        [1],
        [2],
        [3],
    ]


@pytest.mark.parametrize("unit", [1.0, 2.54, 1e-150])
def test_iris_agrees_with_exact_integer_distances(lists, iris, unit):
    whole = np.round(10 * iris[0]).astype(int)
    squared = ((whole[:, None] - whole) ** 2).sum(axis=2) + 10**6 * np.eye(150, dtype=int)
    expected = np.sort(np.argsort(squared, axis=1, kind="stable")[:, :5])
    assert lists(iris[0] * unit) == expected.tolist()


@pytest.mark.parametrize("n_features", [4, 24], ids=["tree", "blocks"])
@pytest.mark.parametrize("spread", [0, 3_000, 10**7])
@pytest.mark.parametrize("radius", [None, 3])
def test_ties_inside_far_clusters_agree_with_integer_distances(n_features, spread, radius):
    # Single precision cannot tell these distances apart, and 331 leaves the last bundles short.
    rng = np.random.default_rng(0)
    X = rng.integers(0, 2 + 20 // n_features, (331, n_features))
    X[:, 0] += spread * rng.integers(-1, 2, len(X))
    squared = ((X[:, None] - X) ** 2).sum(axis=2) + 10**17 * np.eye(len(X), dtype=int)
    if radius is None:
        expected = np.sort(np.argsort(squared, axis=1, kind="stable")[:, :5]).tolist()
    else:
        expected = [np.flatnonzero(row <= radius**2).tolist() for row in squared]
    found = find_neighbors(*prepared(X, radius=radius))
    assert [near.tolist() for near in found.indices] == expected


def test_a_count_of_a_narrow_integer_type(lists, iris):
    assert {len(near) for near in lists(iris[0], n_neighbors=np.int8(127))} == {127}


def test_candidates():
    assert candidates(*prepared(LINE), 2).tolist() == [0, 1, 3, 4, 5]
    assert candidates(*prepared(LINE, list("ababab"), graph="class"), 2).tolist() == [0, 4]


def test_the_count_is_checked_unless_there_is_a_radius():
    with pytest.raises(ValueError, match="Use at most 5"):
        check_neighbor_count(*prepared(LINE, n_neighbors=6))
    check_neighbor_count(*prepared(LINE, n_neighbors=6, radius=1.0))


def test_a_small_class_lists_itself_whole_with_a_warning(lists):
    with pytest.warns(UserWarning, match="smallest class has 2 sample"):
        assert lists(LINE, list("aaaabb"), n_neighbors=2, graph="class")[4:] == [[5], [4]]


@pytest.mark.parametrize("arguments", [{"n_neighbors": 5}, {"radius": 1.0}], ids=str)
def test_a_graph_past_the_limit_is_refused(monkeypatch, arguments):
    monkeypatch.setattr(limits, "MAX_ENTRIES", 20)
    with pytest.raises(ValueError, match=r"past the limit of 20\. Lower"):
        find_neighbors(*prepared(LINE, **arguments))
