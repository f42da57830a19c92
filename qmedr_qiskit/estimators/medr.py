"""The exact classical estimator."""

from typing import Self

from numpy.typing import ArrayLike

from qmedr_qiskit.estimators.base import BaseMEDR, warn_of_ties
from qmedr_qiskit.problem import build_problem
from qmedr_qiskit.problem.exact import solve_exact


class MEDR(BaseMEDR):
    """Matrix exponential dimensionality reduction, solved exactly on a classical computer.

    Solves exp(-S2) exp(S1) v = λ v in the row span of X, and projects on m of the eigenvectors.

    Args:
        method: `"elpp"`, `"eudp"`, `"enpe"`, or `"eda"`, which needs class labels.
        n_components: m, the number of output columns; at most the rank of the data.
        n_neighbors: How many nearest samples each sample lists.
        radius: If given, each sample lists all within this distance instead.
        sigma: The width of the edge weights exp(-d²/2σ²). By default 2σ² is the mean d².
        graph: `"neighbors"`, or `"class"` to look for neighbours within a sample's class only.
        scaling: `"joint"` divides S1 and S2 by the larger spectral norm. `"spectral"`,
            `"frobenius"` and `"trace"` divide each by its own.
        strength: Multiplies both after scaling; at most 20.
        center: Whether to subtract the mean first.

    Attributes:
        eigenvalues_: Shape (m,). The smallest, ascending; for EDA the largest, descending.
        components_: Shape (m, M). Unit eigenvectors, each with its largest entry positive.
        mean_: Shape (M,). Zero if `center` is false.
        embedding_: Shape (N, m). The training samples, projected.
    """

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Solve for the (N, M) samples `X`. The labels `y` serve EDA and `graph="class"`."""
        samples, settings = self._prepare(X, y)
        solution = solve_exact(build_problem(samples, settings), settings.n_components)
        self.eigenvalues_ = solution.eigenvalues
        self.components_ = solution.components
        self.embedding_ = samples.X @ solution.components.T * samples.unit
        warn_of_ties(solution.ties, settings.n_components)
        return self
