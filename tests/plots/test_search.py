import numpy as np
import pytest
from matplotlib.figure import Figure

from qmedr_qiskit.algorithm.search import Trial
from qmedr_qiskit.plots import plot_search

TRIALS = (
    Trial(0, 0, np.nan, 0.9, True),
    Trial(0, 1, 0.9, 0.4, True),
    Trial(0, 1, 0.4, 0.7, False),
    Trial(1, 0, np.nan, 0.7, True),
)


def test_each_circuit_is_a_point_under_its_threshold():
    ax = Figure().subplots()
    assert plot_search(TRIALS, [0.4, 0.7], ax=ax) is ax
    accepted, rejected = (points.get_offsets().tolist() for points in ax.collections)
    assert accepted == [[1, 0.9], [2, 0.4], [4, 0.7]]
    assert rejected == [[3, 0.7]]
    np.testing.assert_array_equal(ax.patches[0].get_data().values, [np.nan, 0.9, 0.4, np.nan])
    assert [(text.get_text(), text.get_position()[0]) for text in ax.texts] == [
        ("λ1", 2),
        ("λ2", 4),
    ]
    assert [line.get_ydata()[0] for line in ax.lines] == [0.4, 0.7]
    ax.figure.draw_without_rendering()


def test_a_run_without_a_search_is_refused():
    with pytest.raises(ValueError, match="shallow recipe"):
        plot_search((), ax=Figure().subplots())
