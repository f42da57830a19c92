"""The cost breakdown as bars."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from qiskit import QuantumCircuit

from qmedr_qiskit import QMEDR, Recipe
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
        spent = [name for name, part in getattr(resources, f"by_{by}").items() if part.t_gates]
        parts = {name: getattr(source, f"by_{by}")[name] for name in spent}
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


@pytest.mark.parametrize(
    ("recipe", "by", "measure", "name"),
    [
        ("lean", "step", "two_qubit_gates", "eigenvalues"),
        (Recipe(oracles="qrom"), "gate", "rotations", "phase gradient"),
    ],
)
def test_other_recipes_show_their_own_parts_and_no_empty_bar(recipe, by, measure, name):
    resources = QMEDR(recipe=recipe).resources(Shape(100, 4, 0.01))
    ax = plot_cost(resources, measure, by=by, ax=Figure().subplots())
    assert name in [label.get_text() for label in ax.get_yticklabels()]
    assert min(ends(ax.containers[0])) >= 1
    assert sum(ends(ax.containers[0])) == pytest.approx(getattr(resources, measure))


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
