"""The exact classical solver. Only `MEDR` uses it."""

from dataclasses import dataclass

import numpy as np

from qmedr_qiskit.problem.build import Problem
from qmedr_qiskit.problem.signs import fix_signs

_EQUAL = 1e-10


@dataclass(frozen=True, eq=False)
class Solution:
    """The m eigenpairs that are kept.

    Attributes:
        eigenvalues: Shape (m,), the best first.
        components: Shape (m, M), unit eigenvectors with their signs fixed.
        ties: Runs of positions whose eigenvalues are equal. A position of m or more is an
            eigenvalue that was not kept.
    """

    eigenvalues: np.ndarray
    components: np.ndarray
    ties: list[list[int]]


def solve_exact(problem: Problem, n_components: int) -> Solution:
    """Solve exp(-S2) exp(S1) v = λ v in the row span, in O(rank³).

    With E = exp(-S2/2), the Hermitian E exp(S1) E has the same eigenvalues, and v ∝ E w for its
    eigenvector w. It is AᵀA for A = exp(S1/2) E, and A's singular values keep twice the digits
    of the small eigenvalues.
    """
    if not problem.S1.symmetric:
        raise ValueError("The exact solver needs a symmetric S1; the paper's ENPE has none.")
    values1, vectors1 = np.linalg.eigh(problem.S1.in_span)
    values2, vectors2 = np.linalg.eigh(problem.S2.in_span)
    E = vectors2 * np.exp(-values2 / 2)  # its input is in the eigenbasis of S2
    _, roots, w = np.linalg.svd(np.exp(values1 / 2)[:, None] * (vectors1.T @ E))
    if not problem.largest:
        roots, w = roots[::-1], w[::-1]

    components = w[:n_components] @ E.T @ problem.samples.span.T
    components /= np.linalg.norm(components, axis=1, keepdims=True)
    return Solution(roots[:n_components] ** 2, fix_signs(components), _ties(roots, n_components))


def _ties(roots: np.ndarray, n_components: int) -> list[list[int]]:
    tolerance = _EQUAL * roots[1:] + 16 * np.finfo(float).eps * roots.max()
    runs = np.split(np.arange(len(roots)), np.flatnonzero(np.abs(np.diff(roots)) > tolerance) + 1)
    return [run.tolist() for run in runs if len(run) > 1 and run[0] < n_components]
