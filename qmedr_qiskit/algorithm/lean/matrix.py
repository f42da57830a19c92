"""Step 1: a gate B whose singular values give the eigenvalues, made from the oracles by QSVT.

B is exp(S1/2) exp(-S2/2), or the two in the other order. For its right singular vector w, the
component is exp(-S/2) w, with S the matrix that acts first. The smaller one is put first, so that
this lift is nearly the identity.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from qmedr_qiskit.algorithm.lean.tables import Floats, factor_of, is_factored, is_stored, table_of
from qmedr_qiskit.algorithm.matrix.exponents import Exponent
from qmedr_qiskit.algorithm.matrix.operators import ExponentialProduct, GivenMatrix, Operators
from qmedr_qiskit.algorithm.shallow.blocks import row_basis
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.encodings import linear_combination
from qmedr_qiskit.encodings.base import ROUNDING, BlockEncoding, Identity, system_qubits
from qmedr_qiskit.encodings.combination import with_alpha
from qmedr_qiskit.encodings.exponentials import ROOM, TIGHT_ROOM, solved
from qmedr_qiskit.encodings.heralded import EvenPolynomial, HeraldedProduct
from qmedr_qiskit.encodings.hermitian import Gram
from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.encodings.walks import FactorWalk
from qmedr_qiskit.gates.base import Step, qubits_for
from qmedr_qiskit.gates.entangled import EntangledState
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.projected import ProjectedUnitary
from qmedr_qiskit.gates.states import RowStates, uniform
from qmedr_qiskit.signal.polynomials import nodes

MAX_RANK = 16

_COARSEST = 1e-3  # a larger error would not fit into a tight subnormalisation
_FINEST = 1e-12
_STRONG = 4.0  # a lift by a matrix of this norm succeeds in as few as 2% of the shots


@dataclass(frozen=True, eq=False)
class Factor:
    """The gate B. Its block's singular value σ stands for the eigenvalue offset + scale σ^power.

    Attributes:
        error: A bound on how far the block is from the one that it stands for.
    """

    gate: ProjectedUnitary
    scale: float
    offset: float = 0.0
    power: int = 2
    error: float = 0.0

    @cached_property
    def walk(self) -> FactorWalk:
        """The quantum walk of B, whose phase θ is 2 arccos σ."""
        return FactorWalk(self.gate)

    def eigenvalues(self, phases: ArrayLike) -> Floats:
        """What these phases of the walk stand for."""
        return self.offset + self.scale * np.cos(np.asarray(phases) / 2) ** self.power

    def eigenvalue_errors(self, phases: Floats, errors: Floats) -> Floats:
        """The most that the eigenvalues move when their phases move by `errors`."""
        moved = self.eigenvalues(np.clip([phases - errors, phases + errors], 0, math.pi))
        return np.asarray(np.abs(moved - self.eigenvalues(phases)).max(axis=0))


class Matrix:
    """B and the lift at any accuracy, in the coordinates that the circuits use.

    Attributes:
        basis: Shape (M, size). Its columns are the directions of the `feature` register's states.
        X: The samples in those coordinates.
        count: The number of eigenvalues.
        conditioning: How much the lift can magnify a relative error.
        notes: Sentences on what was prepared classically.
    """

    def __init__(
        self, task: Task, operators: Operators, *, compress: bool = True, tight: bool = True
    ) -> None:
        """With `tight`, the phases are the same at every accuracy, and gaps are at their widest."""
        X, exponents = table_of(task.data), _exponents(operators)
        readable = is_stored if compress else is_factored
        stored = all(readable(S.encoding) or S.low == S.high for S in exponents)
        span = row_basis(X, task.rank)
        # A circuit of the user's cannot be turned, so then the search starts inside the span.
        self.basis = span if stored else np.eye(X.shape[1])
        self._span = None if stored or task.rank == X.shape[1] else span
        self.X, self.count, self.size = X @ self.basis, task.rank, self.basis.shape[1]
        self.num_system, self.tight = system_qubits(self.size), tight
        self._exponents = [
            self._shortened(S, compress) if readable(S.encoding) or S.low == S.high else (S, 0.0)
            for S in exponents
        ]
        ranges = [S.high - S.low for S in exponents]
        self._first = int(np.argmin(ranges))
        if len(ranges) > 1 and min(ranges) > _STRONG:
            # Either lift can be faint, but less so that of the S which the best components avoid.
            self._first = int(task.largest)
        self.conditioning = math.exp(ranges[self._first] / 2) if len(ranges) > 1 else 1.0
        self.notes = _notes(compress and stored, self.size < X.shape[1])
        self._built: dict[float, Factor] = {}

    def factor(self, error: float) -> Factor:
        """B, with its block right to within `error`."""
        if self.tight:  # few accuracies, so that a simulator can keep what it has fused
            error = 10.0 ** math.floor(math.log10(min(max(error, _FINEST), _COARSEST)))
        if error not in self._built:
            single = len(self._exponents) == 1
            self._built[error] = self._given() if single else self._product(error)
        return self._built[error]

    def lift(self, error: float) -> BlockEncoding | None:
        """exp(-S/2) over its alpha, to within `error`; None if a constant will do."""
        if len(self._exponents) == 1:
            return None
        return self._exponential(self._first, -0.5, min(error, _COARSEST if self.tight else 1))[0]

    def mixture(self, name: str) -> tuple[Layout, range]:
        """A circuit that leaves every eigenvector equally likely in its `feature` register.

        This is the paper's entangled state, with the `copy` that is never touched again.
        """
        layout = Layout(name)
        copies = self.num_system if self._span is None else qubits_for(self.count)
        copy, feature = layout.add("copy", copies), layout.add("feature", self.num_system)
        if self._span is None:
            layout.append(EntangledState(self.count), feature, copy)
        else:
            rows = Step(RowStates.of(self._span.T), [*copy, *feature])
            layout.extend(uniform(self.count, copy), [rows])
        return layout, feature

    def _shortened(self, S: Exponent, compress: bool) -> tuple[Exponent, float]:
        """S as GᵀG, and the multiple of the identity that is left over."""
        if S.low < S.high:
            G, shift = factor_of(S.encoding, self.basis, S.low / S.factor, compress)
            if G.any():
                gram = Gram(DataFactor.of(math.sqrt(S.factor) * G), self.size, S.encoding.label)
                return Exponent(gram, 0.0, S.high - S.factor * shift), S.factor * shift
            return Exponent(Identity(self.size), 0.0, 0.0), S.factor * shift
        return Exponent(Identity(self.size), 0.0, 0.0), S.low

    def _given(self) -> Factor:
        H, shift = self._exponents[0]
        u = H.encoding
        if H.low == H.high:
            return Factor(self._constant(), 0.0, shift)
        if isinstance(u, Gram):
            return Factor(u.factor, u.alpha, shift)
        positive = linear_combination([u, Identity(u.shape[0])], [1, u.alpha], "H + α")
        return Factor(positive, positive.alpha, -u.alpha, power=1)

    def _product(self, error: float) -> Factor:
        both = [self._exponential(k, c, error / 2) for k, c in enumerate((0.5, -0.5))]
        scale, bound = (both[0][1] * both[1][1]) ** 2, both[0][2] + both[1][2]
        first, second = both[self._first][0], both[1 - self._first][0]
        if first is not None and second is not None:
            return Factor(HeraldedProduct(second, first, "B"), scale, error=bound)
        if (only := first if second is None else second) is not None:
            return Factor(only, scale, error=bound)
        return Factor(self._constant(), scale * ROOM**2, error=bound)

    def _constant(self) -> BlockEncoding:
        """A multiple of the identity, with an ancilla to measure."""
        return with_alpha(Identity(self.size), ROOM)

    def _exponential(
        self, k: int, c: float, error: float
    ) -> tuple[BlockEncoding | None, float, float]:
        """The gate for exp(c S), or None for a constant; its alpha; and its error over alpha."""
        S, shift = self._exponents[k]
        u, label = S.encoding, f"exp({'-' if c < 0 else ''}S{k + 1}/2)"
        if S.low == S.high:
            return None, math.exp(c * (shift + S.low)), 0.0
        if not isinstance(u, Gram):
            gate = S.exponential(c, error, "qsvt", label)
            return gate, gate.alpha, gate.epsilon / gate.alpha
        rate, reach = c * S.factor * u.alpha, min(1.0, math.sqrt(S.high / S.factor / u.alpha))
        ends = 1.0, math.exp(c * S.high)
        if not self.tight and (half := abs(ends[1] - 1) / 2) <= error * max(ends):
            return None, math.exp(c * shift) * sum(ends) / 2, half / max(ends)
        room = TIGHT_ROOM if self.tight else ROOM
        series, alpha, _, (phases, _) = solved("gaussian", rate, reach, error * max(ends), room)
        x = reach * nodes(16 * len(series))
        bound = np.abs(chebval(x, series) - np.exp(rate * x**2)).max() + ROUNDING * alpha
        gate = EvenPolynomial(u.factor, phases, self.size, alpha, bound, label)
        return gate, math.exp(c * shift) * alpha, bound / alpha


def check_rank(rank: int, what: str = "recipe='lean'") -> None:
    """Refuse data whose circuits would be too wide, before any is built."""
    if rank > MAX_RANK:
        raise ValueError(
            f"{what} takes data of rank at most {MAX_RANK}, and this has rank {rank}. What "
            f"fits is {MAX_RANK} features, or any number of them in {MAX_RANK + 1} samples. Keep "
            "fewer, with PCA for example, or use the default recipe on the 'emulator' backend."
        )


def _exponents(operators: Operators) -> list[Exponent]:
    if isinstance(operators, ExponentialProduct):
        return [operators.S1, operators.S2]
    assert isinstance(operators, GivenMatrix)
    H, norm = operators.form.matrix, operators.form.norm
    return [Exponent(H, -norm, norm)]


def _notes(compressed: bool, turned: bool) -> list[str]:
    notes = []
    if compressed:
        notes.append(
            "The oracles hold triangular factors, which were computed classically by QR or "
            "Cholesky and have the same GᵀG. That exponentiates and diagonalises nothing."
        )
    if turned:
        notes.append("The circuits work in a basis of X's row span, found classically by QR.")
    return notes
