"""Each sample's list of neighbours."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from qmedr_qiskit.problem.limits import check_size
from qmedr_qiskit.problem.samples import Samples
from qmedr_qiskit.problem.settings import Settings

# Distances this close are equal. Without it, rounding would decide ties such as those of iris,
# and a change of units would change the graph.
_TIE_RELATIVE = 1e-10
_TIE_ABSOLUTE = 1e-15

_TREE_DIMENSIONS = 16
_BLOCK_ENTRIES = 2**18


@dataclass(frozen=True, eq=False)
class Neighborhoods:
    """For each sample, whom it lists and their squared distances, in the units of `Samples.X`."""

    indices: list[np.ndarray]
    squared_distances: list[np.ndarray]


def candidates(samples: Samples, settings: Settings, i: int) -> np.ndarray:
    """The samples that sample `i` may list, ascending: all others, or the others of its class."""
    groups = _groups(samples, settings)
    members = np.flatnonzero(groups == groups[i])
    return members[members != i]


def check_neighbor_count(samples: Samples, settings: Settings) -> None:
    """Refuse more neighbours than the samples or memory allow, and warn of a class too small.

    Under `radius` there is no count, and this does nothing.
    """
    if settings.radius is not None:
        return
    n_samples, n_features = samples.X.shape
    count = settings.n_neighbors
    if count >= n_samples:
        raise ValueError(
            f"n_neighbors={count} is too many neighbours for {n_samples} samples. "
            f"Use at most {n_samples - 1}."
        )
    check_size(n_samples * int(count), n_features, "The graph", "Lower n_neighbors.")
    smallest_class = int(np.bincount(_groups(samples, settings)).min())
    if count >= smallest_class:
        warnings.warn(
            f"The smallest class has {smallest_class} sample(s), too few for n_neighbors={count}. "
            "In such a class each sample lists all the others.",
            stacklevel=3,
        )


def find_neighbors(samples: Samples, settings: Settings) -> Neighborhoods:
    """List each sample's `n_neighbors` nearest candidates, or all within `radius`, by index.

    Ties go to the lower index. In a class too small for `n_neighbors`, each sample lists the
    rest of its class, with a warning.
    """
    check_neighbor_count(samples, settings)
    n_samples, n_features = samples.X.shape
    groups = _groups(samples, settings)
    radius = None
    if settings.radius is not None:
        radius = min(float(settings.radius) / samples.unit, 4.0)  # no distance is above 2

    indices, squared_distances = [np.empty(0, dtype=int)] * n_samples, [np.empty(0)] * n_samples
    listed = 0
    for group in np.unique(groups):
        members = np.flatnonzero(groups == group)
        if len(members) == 1:
            continue
        points = samples.X[members]
        count = min(int(settings.n_neighbors), len(members) - 1)
        search = _search_tree if n_features <= _TREE_DIMENSIONS else _search_blocks
        for i, near in enumerate(search(points, count, radius)):
            near = near[near != i]
            differences = points[near] - points[i]
            squared = np.einsum("ij,ij->i", differences, differences)
            distances = np.sqrt(squared)
            kept = _nearest(distances, count) if radius is None else distances <= _widen(radius)
            indices[members[i]] = members[near[kept]]
            squared_distances[members[i]] = squared[kept]
            listed += int(kept.sum())
            check_size(listed, n_features, "The graph", "Lower radius or n_neighbors.")
    return Neighborhoods(indices, squared_distances)


def _groups(samples: Samples, settings: Settings) -> np.ndarray:
    if settings.graph == "class" and samples.labels is not None:
        return samples.labels
    return np.zeros(len(samples.X), dtype=int)


def _widen(distance: np.ndarray | float) -> np.ndarray | float:
    """The largest distance that ties with `distance`."""
    return distance * (1 + _TIE_RELATIVE) + _TIE_ABSOLUTE


def _nearest(distances: np.ndarray, count: int) -> np.ndarray:
    """A mask of the `count` smallest distances, the earliest winning a tie for last place."""
    if len(distances) == count:
        return np.ones(count, dtype=bool)
    last = np.partition(distances, count - 1)[count - 1]
    kept = _widen(distances) < last
    tied = np.flatnonzero(~kept & (distances <= _widen(last)))
    kept[tied[: count - np.count_nonzero(kept)]] = True
    return kept


def _search_tree(points: np.ndarray, count: int, radius: float | None) -> Iterator[np.ndarray]:
    """For each point, ascending indices that include its neighbours and whatever ties with them."""
    tree = KDTree(points)
    if radius is None:
        reach = tree.query(points, k=[count + 1])[0][:, 0]
    else:
        reach = np.full(len(points), radius)
    for point, distance in zip(points, reach, strict=True):
        yield np.array(tree.query_ball_point(point, _widen(_widen(distance)), return_sorted=True))


def _search_blocks(points: np.ndarray, count: int, radius: float | None) -> Iterator[np.ndarray]:
    """As `_search_tree`, from inner products a few rows at a time, for many features."""
    squared_norms = np.einsum("ij,ij->i", points, points)
    cancellation = 8 * np.finfo(float).eps * points.shape[1]
    step = max(16, _BLOCK_ENTRIES // len(points))
    for start in range(0, len(points), step):
        block = slice(start, start + step)
        squared = squared_norms[block, None] + squared_norms - 2 * (points[block] @ points.T)
        for row in squared:
            reach = np.partition(row, count)[count] if radius is None else radius**2
            yield np.flatnonzero(row <= reach * (1 + 4 * _TIE_RELATIVE) + cancellation)
