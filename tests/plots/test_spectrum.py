import numpy as np
import pytest
from matplotlib.figure import Figure

from qmedr_qiskit.plots import plot_spectrum


def bars(ax):
    shares, edges, _ = ax.patches[0].get_data()
    return ((edges[:-1] + edges[1:]) / 2)[shares > 0], shares[shares > 0]


def test_each_outcome_of_a_short_clock_gets_a_bar_with_its_share():
    ax = Figure().subplots()
    assert plot_spectrum([0.5, 0.5, 0.5, 0.6, 1.0], [0.52, 0.98], ax=ax) is ax
    np.testing.assert_allclose(bars(ax), [[0.5, 0.6, 1.0], [0.6, 0.2, 0.2]])
    assert [line.get_xdata()[0] for line in ax.lines] == [0.52, 0.98]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["measured", "exact"]


@pytest.mark.parametrize("shots", [[0.0], [0.7] * 3, np.random.default_rng(0).normal(size=5000)])
def test_no_shot_is_lost(shots):
    ax = plot_spectrum(shots, log=True, ax=Figure().subplots())
    assert bars(ax)[1].sum() == pytest.approx(1)
    assert len(bars(ax)[1]) <= 203
    assert ax.get_yscale() == "log"
    assert ax.get_ylim()[0] < 1 / len(shots)


@pytest.mark.parametrize("shots", [[], [[0.5]], [np.nan]])
def test_anything_but_shots_is_refused(shots):
    with pytest.raises(ValueError, match="sample_spectrum"):
        plot_spectrum(shots, ax=Figure().subplots())
