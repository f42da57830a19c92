"""The four methods. Each is a function that gives S1 and S2 before scaling, and a table entry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse

from qmedr_qiskit.problem.scatter import ComplementLaplacian, Coupling, Term

# Samples have norm at most 1, so differences this small are rounding error.
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Graph:
    """What a method may use: the samples, and weights that are found only when asked for.

    Attributes:
        X: Shape (N, M), with largest row norm 1.
        labels: Class codes from 0, for a supervised method.
        similarity: Gives A, the symmetric N x N matrix of edge weights.
        reconstruction: Gives ENPE's W, whose row i rebuilds sample i from its neighbours.
    """

    X: np.ndarray
    labels: np.ndarray | None
    similarity: Callable[[], scipy.sparse.csr_array]
    reconstruction: Callable[[], scipy.sparse.csr_array]


class Unscaled(NamedTuple):
    """A `Scatter` before scaling."""

    terms: tuple[Term, ...]
    coupling: Coupling | None = None
    symmetric: bool = True


def elpp(graph: Graph) -> tuple[Unscaled, Unscaled]:
    """Locality preserving projections: XᵀLX against XᵀDX."""
    X, A = graph.X, graph.similarity()
    local = Unscaled(((1.0, _edge_differences(X, A)),), _laplacian(A))
    return local, Unscaled(((1.0, np.sqrt(A.sum(axis=1))[:, None] * X),))


def eudp(graph: Graph) -> tuple[Unscaled, Unscaled]:
    """Unsupervised discriminant projection: XᵀLX against the scatter of all other pairs."""
    X, A = graph.X, graph.similarity()
    edges, L = _edge_differences(X, A), _laplacian(A)
    all_pairs = np.sqrt(len(X)) * (X - X.mean(axis=0))
    distant = Unscaled(((1.0, all_pairs), (-1.0, edges)), ComplementLaplacian(L))
    return Unscaled(((1.0, edges),), L), distant


def enpe(graph: Graph) -> tuple[Unscaled, Unscaled]:
    """Neighbourhood preserving embedding: the reconstruction error against XᵀX."""
    X = graph.X
    identity = scipy.sparse.eye_array(len(X), format="csr")
    residual = identity - graph.reconstruction()
    error = Unscaled(((1.0, _above_rounding(residual @ X)),), (residual.T @ residual).tocsr())
    return error, Unscaled(((1.0, X),), identity)


def enpe_as_published(graph: Graph) -> tuple[Unscaled, Unscaled]:
    """The paper's form of ENPE: XᵀWX, which is not symmetric, against XᵀX."""
    X = graph.X
    identity = scipy.sparse.eye_array(len(X), format="csr")
    return Unscaled((), graph.reconstruction(), symmetric=False), Unscaled(((1.0, X),), identity)


def eda(graph: Graph) -> tuple[Unscaled, Unscaled]:
    """Discriminant analysis: the between-class scatter against the within-class scatter."""
    X, labels = graph.X, graph.labels
    assert labels is not None
    sizes = np.bincount(labels)[:, None]
    membership = scipy.sparse.csr_array((np.ones(len(X)), (labels, np.arange(len(X)))))
    means = membership @ X / sizes
    means += membership @ (X - means[labels]) / sizes  # removes the rounding of a long sum
    between = np.sqrt(sizes) * _above_rounding(means - X.mean(axis=0))
    within = _above_rounding(X - means[labels])
    return Unscaled(((1.0, between),)), Unscaled(((1.0, within),))


class Method(NamedTuple):
    """How a method gets S1 and S2, which end of the spectrum it keeps, and what it reads."""

    scatters: Callable[[Graph], tuple[Unscaled, Unscaled]]
    largest: bool = False
    supervised: bool = False
    uses_graph: bool = True


METHODS = {
    "elpp": Method(elpp),
    "eudp": Method(eudp),
    "enpe": Method(enpe),
    "eda": Method(eda, largest=True, supervised=True, uses_graph=False),
}


def _laplacian(A: scipy.sparse.csr_array) -> scipy.sparse.csr_array:
    return (scipy.sparse.diags_array(A.sum(axis=1)) - A).tocsr()


def _edge_differences(X: np.ndarray, A: scipy.sparse.csr_array) -> np.ndarray:
    """G with GᵀG = XᵀLX: the row √A_ij (x_i - x_j) for each edge."""
    edges = scipy.sparse.triu(A, k=1, format="coo")
    differences = X[edges.row]
    differences -= X[edges.col]
    differences = _above_rounding(differences)
    differences *= np.sqrt(edges.data)[:, None]
    return differences


def _above_rounding(differences: np.ndarray) -> np.ndarray:
    """Zero in place of pure rounding error, which scaling would otherwise blow up to norm 1."""
    if max(differences.max(initial=0.0), -differences.min(initial=0.0)) > _ROUNDING:
        return differences
    return np.zeros_like(differences)
