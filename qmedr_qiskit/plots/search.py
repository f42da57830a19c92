"""The course of minimum finding."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from qmedr_qiskit.plots.canvas import axes_or_new
from qmedr_qiskit.plots.exact import mark_exact

if TYPE_CHECKING:
    from qmedr_qiskit.algorithm.search import Trial


def plot_search(
    trials: "Sequence[Trial]", exact: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """Show what each circuit of the search measured, and the threshold that it had to beat.

    The search for the jth eigenvalue is headed λj. The last finds the gap beyond those kept.

    Args:
        trials: A fitted `QMEDR`'s `report_.search`.
        exact: Values to mark with lines, such as `MEDR`'s eigenvalues.
        ax: Where to draw. By default, a new figure.
    """
    if len(trials) == 0:
        raise ValueError("There are no trials to show. The shallow recipe has no minimum finding.")
    ax = axes_or_new(ax)
    number = np.arange(1, len(trials) + 1)
    measured = np.array([trial.measured for trial in trials])
    accepted = np.array([trial.accepted for trial in trials])
    thresholds = [trial.threshold for trial in trials]
    ax.stairs(thresholds, np.arange(len(trials) + 1) + 0.5, baseline=None, label="threshold")
    ax.scatter(number[accepted], measured[accepted], s=28, color="C1", label="accepted", zorder=3)
    ax.scatter(number[~accepted], measured[~accepted], s=14, c="0.5", marker="x", label="rejected")

    start = 0.5
    for component, run in groupby(trial.component for trial in trials):
        stop = start + len(list(run))
        if component % 2:
            ax.axvspan(start, stop, color="0.94", zorder=0)
        middle, top = (start + stop) / 2, ax.get_xaxis_transform()
        ax.text(middle, 1.01, f"λ{component + 1}", transform=top, ha="center", va="bottom")
        start = stop
    if exact is not None:
        mark_exact(ax.axhline, exact)
    ax.set(xlabel="circuit", ylabel="eigenvalue", xlim=(0.5, start))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax
