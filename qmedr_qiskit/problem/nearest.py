"""Exact nearest neighbours among points of norm at most 1, with a fixed rule for ties.

A fast search first shortlists every pair that could be listed, allowing for its own rounding.
The shortlist is then judged on distances that are computed from differences.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

# Distances this close are equal. Without it, rounding would decide ties such as those of iris,
# and a change of units would change the graph.
_TIE_RELATIVE = 1e-10
TIE_ABSOLUTE = 1e-15

_TREE_DIMENSIONS = 16
_BLOCK_ENTRIES = 2**18
_PRODUCT_ENTRIES = 2**22  # a block of products should stay in the cache,
_FEWEST_ROWS, _MOST_ROWS = 16, 128  # but a thin one slows the matrix product
_BUNDLE = 32
_SINGLE_PRECISION_FEATURES = 4096
_PAIR_COST = 256  # judging one pair takes about as long as this many products

Shortlist = tuple[np.ndarray, np.ndarray]
"""Pairs (i, j) as two arrays, sorted by i and then by j. All of one i's pairs come together."""


class Pairs(NamedTuple):
    """Point `rows[k]` lists point `columns[k]`, at the squared distance `squared[k]`."""

    rows: np.ndarray
    columns: np.ndarray
    squared: np.ndarray


def near_pairs(points: np.ndarray, count: int, radius: float | None) -> Iterator[Pairs]:
    """Each point's `count` nearest others, or all within `radius`, for a few points at a time.

    A point's list is in the order of the indices, and a tie for last place goes to the lowest.
    """
    search = _search_tree if points.shape[1] <= _TREE_DIMENSIONS else _search_blocks
    for rows, columns in search(points, count, radius):
        rows, columns = rows[rows != columns], columns[rows != columns]
        squared = squared_distances(points, rows, columns)
        distances = np.sqrt(squared)
        kept = _nearest(rows, distances, count) if radius is None else distances <= _widen(radius)
        yield Pairs(rows[kept], columns[kept], squared[kept])


def squared_distances(points: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The squared distance of each pair."""
    squared, step = np.empty(len(rows)), max(1, _BLOCK_ENTRIES // points.shape[1])
    for start in range(0, len(rows), step):
        part = slice(start, start + step)
        differences = points[columns[part]]
        differences -= points[rows[part]]
        squared[part] = np.einsum("ij,ij->i", differences, differences)
    return squared


def _widen(distance: np.ndarray | float) -> np.ndarray | float:
    """The largest distance that ties with `distance`."""
    return distance * (1 + _TIE_RELATIVE) + TIE_ABSOLUTE


def _nearest(rows: np.ndarray, distances: np.ndarray, count: int) -> np.ndarray:
    """A mask of each row's `count` smallest distances, the earliest winning a tie for last."""
    first = np.diff(rows, prepend=-1) != 0
    starts, owner = np.flatnonzero(first), np.cumsum(first) - 1
    last = np.maximum.reduceat(distances, starts)
    ends = np.append(starts[1:], len(rows))
    for k in np.flatnonzero(ends - starts > count):
        last[k] = np.partition(distances[starts[k] : ends[k]], count - 1)[count - 1]
    last = last[owner]
    kept = _widen(distances) < last
    tied = ~kept & (distances <= _widen(last))
    vacant = count - np.bincount(owner[kept], minlength=len(starts))
    tied_before = np.cumsum(tied) - tied
    return kept | (tied & (tied_before - tied_before[starts][owner] < vacant[owner]))


def _search_tree(points: np.ndarray, count: int, radius: float | None) -> Iterator[Shortlist]:
    """Shortlists from a k-d tree, for few features."""
    tree, unsettled = KDTree(points), np.arange(len(points))
    if radius is None:
        # A point finds itself too. One more shows whether anything ties for last place.
        distances, found = tree.query(points, k=count + 2)
        reach = np.asarray(_widen(_widen(distances[:, count])))
        clear = distances[:, -1] > reach
        if clear.any():
            yield np.repeat(unsettled[clear], count + 1), np.sort(found[clear, :-1]).ravel()
        unsettled, reach = unsettled[~clear], reach[~clear]
    else:
        reach = np.full(len(points), _widen(_widen(radius)))
    # In parts of growing size, so that a radius that is far too large is refused early.
    start = 0
    while start < len(unsettled):
        part = slice(start, start := 2 * start + 1)
        rows, radii = unsettled[part], reach[part]
        sizes = tree.query_ball_point(points[rows], radii, return_length=True)
        ends = np.flatnonzero(np.diff(np.cumsum(sizes) // _BLOCK_ENTRIES)) + 1
        for batch in map(slice, [0, *ends], [*ends, len(rows)]):
            balls = tree.query_ball_point(points[rows[batch]], radii[batch], return_sorted=True)
            yield np.repeat(rows[batch], sizes[batch]), np.concatenate(balls)


def _search_blocks(points: np.ndarray, count: int, radius: float | None) -> Iterator[Shortlist]:
    """Shortlists from inner products, a few rows at a time, for many features.

    Single precision is twice as fast. It is given up once its rounding lets through so many pairs
    that judging them would cost more than it saves.
    """
    centred = points - points.mean(axis=0)
    single = points.shape[1] <= _SINGLE_PRECISION_FEATURES and radius is None
    products = _Products(centred, np.float32 if single else np.float64, count)
    for start in range(0, len(points), products.step):
        rows, columns = products.shortlist(start, radius)
        yield rows, columns
        if single and len(rows) > products.step * (4 * count + len(points) / _PAIR_COST):
            single, products = False, _Products(centred, np.float64, count)


class _Products:
    """Squared distances as |x|² + |y|² - 2 x·y, with a bound on what rounding does to them.

    The points y are dealt into bundles. One pass finds each bundle's nearest member, and only the
    few bundles that come near enough are looked at again.
    """

    def __init__(self, points: np.ndarray, dtype: type[np.floating], count: int) -> None:
        size, width = points.shape
        self.count, self.depth = count, min(max(size // (8 * (count + 1)), 1), _BUNDLE)
        self.squared_norms = np.einsum("ij,ij->i", points, points)
        # Each y is stored as (-2y, |y|²), so that its product with (x, 1) lacks only |x|².
        self.points = np.ones((size, width + 1), dtype)
        self.points[:, :-1] = points
        self.targets = np.zeros((size + -size % self.depth, width + 1), dtype)
        self.targets[:size] = -2 * self.points
        self.targets[:size, -1] = self.squared_norms
        self.targets[size:, -1] = np.finfo(dtype).max  # fills the last bundles, and is never near
        self.step = min(max(_PRODUCT_ENTRIES // size, _FEWEST_ROWS), _MOST_ROWS)
        self.scores = np.empty((self.step, len(self.targets)), dtype)
        # A computed d² is off by at most `rounding` (|x|² + |y|²), and |y|² ≤ 2|x|² + 2d².
        rounding = 2 * (width + 4) * float(np.finfo(dtype).eps)
        self.relative = 2 * rounding
        self.absolute = 3 * rounding * self.squared_norms + width * float(np.finfo(dtype).tiny)

    def shortlist(self, start: int, radius: float | None) -> Shortlist:
        """Every pair that the `step` points from `start` on may list, and a few more."""
        block = slice(start, start + self.step)
        points, norms, error = self.points[block], self.squared_norms[block], self.absolute[block]
        scores = np.matmul(points, self.targets.T, out=self.scores[: len(points)])
        bundled = scores.reshape(len(points), self.depth, -1)
        nearest = bundled.min(axis=1)
        reach: np.ndarray | float | None = radius
        if reach is None:
            # So many bundles hold at least as many points, of which one may be the point itself.
            enough = np.partition(nearest, self.count, axis=1)[:, self.count]
            reach = np.sqrt(np.maximum(enough + norms + error, 0) / (1 - self.relative))
        limit = (_widen(_widen(reach)) ** 2 * (1 + self.relative) + error - norms)[:, None]
        rows, bundles = np.nonzero(nearest <= limit)
        hits, members = np.nonzero(bundled[rows, :, bundles] <= limit[rows])
        places = rows[hits] * len(self.targets) + members * nearest.shape[1] + bundles[hits]
        rows, columns = np.divmod(np.sort(places), len(self.targets))
        return rows + start, columns
