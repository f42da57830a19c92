from itertools import groupby, pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure

from qmedr_qiskit.algorithm.eigenvalues.search import Trial
from qmedr_qiskit.plots import plot_search

TRIALS = (
    Trial(0, 0, np.nan, 0.9, True),
    Trial(0, 1, 0.9, 0.4, True),
    Trial(0, 1, 0.4, 0.7, False),
    Trial(1, 0, np.nan, 0.7, True),
)


def levels(ax):
    """The heights that the threshold's line passes through, in order."""
    heights = ax.lines[0].get_ydata()
    return [height for height, _ in groupby(heights[~np.isnan(heights)])]


def test_each_search_has_a_column_in_which_its_threshold_steps_down():
    ax = Figure().subplots()
    assert plot_search(TRIALS, [0.4, 0.7], ax=ax) is ax
    better, no_better = (points.get_offsets() for points in ax.collections)
    assert [(round(x), y) for x, y in better] == [(0, 0.9), (0, 0.4), (1, 0.7)]
    assert [(round(x), y) for x, y in no_better] == [(0, 0.4)]
    assert better[0, 0] < better[1, 0] < no_better[0, 0]
    assert levels(ax) == [0.9, 0.4, 0.7]
    headings = [label.get_text() for label in ax.get_xticklabels()]
    assert headings == ["$\\lambda_{1}$\n3 circuits", "$\\lambda_{2}$\n1 circuit"]
    assert [line.get_ydata()[0] for line in ax.lines[1:]] == [0.4, 0.7]
    ax.figure.draw_without_rendering()


def test_circuits_that_share_a_threshold_do_not_send_the_line_back():
    pair = Trial(0, 0, 0.9, 0.3, True), Trial(0, 1, 0.9, 0.3, False)
    ax = plot_search([*pair, Trial(0, 0, 0.3, 0.9, False)], ax=Figure().subplots())
    assert levels(ax) == [0.9, 0.3]


def test_the_headings_of_many_searches_do_not_collide():
    trials = [Trial(j, 0, 1 + j / 40, 2.0, False) for j in range(40)]
    ax = plot_search(trials, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert len(boxes) == 10
    assert not any(a.overlaps(b) for a, b in pairwise(boxes))
    assert len(levels(ax)) == 40


def test_a_run_without_a_search_is_refused():
    with pytest.raises(ValueError, match="shallow recipe"):
        plot_search((), ax=Figure().subplots())
