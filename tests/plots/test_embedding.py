"""The scatter plot of an embedding."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

from qmedr_qiskit.plots import plot_embedding

Y = np.random.default_rng(0).normal(size=(200, 3))


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_each_class_has_its_own_points_colour_and_name(ax):
    assert plot_embedding(Y, ["b", "a"] * 100, ax=ax) is ax
    assert legend(ax) == ["b", "a"]
    first, second = ax.collections
    assert_array_equal(first.get_offsets(), Y[::2, :2])
    assert_array_equal(second.get_offsets(), Y[1::2, :2])
    assert (first.get_facecolor() != second.get_facecolor()).any()


def test_one_column_is_drawn_against_position_on_a_new_figure():
    ax = plot_embedding(Y[:, :1])
    plt.close(ax.figure)
    assert_array_equal(ax.collections[0].get_offsets(), np.column_stack([range(200), Y[:, 0]]))
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_legend()) == ("sample", "y1", None)


def test_labels_and_title_stay_text(ax):
    names = [r"$\frac$", "$5 to $10", "_hidden", "x" * 99]
    plot_embedding(Y[:4], names, title=r"$\oops$.csv", ax=ax)
    ax.figure.draw_without_rendering()  # which fails on either of these as mathematics
    assert legend(ax) == [*names[:3], "x" * 29 + "…"]


def test_many_classes_lose_the_legend_but_no_point(ax):
    plot_embedding(Y, np.arange(200), ax=ax)
    assert ax.get_legend() is None
    assert sum(len(points.get_offsets()) for points in ax.collections) == 200


def test_bad_shapes(ax):
    with pytest.raises(ValueError, match=r"shape \(N, m\), got \(200,\)"):
        plot_embedding(Y[:, 0], ax=ax)
    with pytest.raises(ValueError, match="2 labels for 200 samples"):
        plot_embedding(Y, [0, 1], ax=ax)
