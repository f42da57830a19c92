"""Components as images."""

import math

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from qmedr_qiskit.plots.canvas import axes_or_new

_TILES_PER_ROW = 8


def plot_components(
    components: ArrayLike, shape: tuple[int, int] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Tile the components as images, red where positive and blue where negative, on one scale.

    Args:
        components: Shape (m, M), such as an estimator's `components_`.
        shape: An image's (height, width), filled row by row. By default, a square.
        ax: Where to draw. By default, a new figure.

    Returns:
        The axes.

    Raises:
        ValueError: If `components` is not a matrix, or its rows do not fill `shape`.

    Example:
        >>> ax = plot_components([[1, 0, 0, -1], [0, 1, 1, 0]], (2, 2))
        >>> len(ax.images)
        2
    """
    vectors = np.asarray(components, dtype=float)
    if vectors.ndim != 2 or vectors.size == 0:
        raise ValueError(f"components must have shape (m, M), got {vectors.shape}.")
    count, n_features = vectors.shape
    height, width = shape or (math.isqrt(n_features),) * 2
    if height * width != n_features:
        raise ValueError(
            f"{n_features} features do not fill an image of {height} x {width}. "
            "Pass shape=(height, width)."
        )

    ax = axes_or_new(ax)
    per_row = min(count, _TILES_PER_ROW)
    limit = np.abs(vectors).max()
    step_x, step_y = 1.1 * width, height + 0.4 * max(height, width)
    for j, vector in enumerate(vectors):
        left, top = j % per_row * step_x, j // per_row * step_y
        extent = (left, left + width, top + height, top)
        ax.imshow(
            vector.reshape(height, width), cmap="RdBu_r", vmin=-limit, vmax=limit, extent=extent
        )
        ax.text(left + width / 2, top, f"y{j + 1}", ha="center", va="bottom", fontsize="small")
    ax.set(xlim=(0, (per_row - 1) * step_x + width), ylim=(top + height, 0))
    ax.set_axis_off()
    return ax
