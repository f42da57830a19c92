"""The cost breakdown as bars."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from qiskit import QuantumCircuit

from qmedr_qiskit import QMEDR
from qmedr_qiskit.encodings import from_matrix
from qmedr_qiskit.plots import plot_cost
from qmedr_qiskit.resources import Shape, count


@pytest.fixture(scope="module")
def resources():
    return QMEDR().resources(Shape(100, 10**6, 0.01))


def ends(bars):
    return [bar.get_x() + bar.get_width() for bar in bars]


@pytest.mark.parametrize("by", ["step", "gate"])
def test_the_bars_end_at_the_counts(resources, by):
    ax = Figure().subplots()
    assert plot_cost(resources, "t_gates", by=by, ax=ax) is ax
    for bars, source in zip(ax.containers, (resources, resources.with_qram), strict=True):
        parts = getattr(source, f"by_{by}")
        assert ends(bars) == pytest.approx([max(part.t_gates, 0.5) for part in parts.values()])
        assert [label.get_text() for label in ax.get_yticklabels()] == list(parts)
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["QRAM emulated", "QRAM assumed"]
    assert (ax.get_xscale(), ax.get_xlabel()) == ("log", "T gates")


def test_queries_are_drawn_once_on_a_new_figure(resources):
    ax = plot_cost(resources, "oracle_queries")
    plt.close(ax.figure)
    assert len(ax.containers) == 1
    assert ax.get_legend() is None


def test_names_are_not_mathematics_and_an_empty_circuit_draws():
    for source in (from_matrix(np.eye(2), r"$\nonsense$"), QuantumCircuit(1)):
        ax = plot_cost(count(source), title=r"$\worse$", ax=Figure().subplots())
        ax.figure.savefig(io.BytesIO(), format="png")
        assert ax.get_title() == r"$\worse$"


def test_an_unknown_choice_is_refused(resources):
    with pytest.raises(ValueError, match="measure must be one of oracle_queries"):
        plot_cost(resources, "qubits")
    with pytest.raises(ValueError, match="by must be 'step' or 'gate'"):
        plot_cost(resources, by="part")
