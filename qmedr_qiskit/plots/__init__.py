"""Pictures of results. Each function draws on an `ax`, or on a new figure, and returns the axes."""

from qmedr_qiskit.plots.components import plot_components
from qmedr_qiskit.plots.cost import plot_cost
from qmedr_qiskit.plots.embedding import plot_embedding
from qmedr_qiskit.plots.search import plot_search
from qmedr_qiskit.plots.spectrum import plot_spectrum

__all__ = ["plot_components", "plot_cost", "plot_embedding", "plot_search", "plot_spectrum"]
