"""What the algorithm is asked to do, and the data oracles that it may use."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from qmedr_qiskit.encodings.hermitian import Gram
from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.encodings.qsvt import FixedPointAmplification
from qmedr_qiskit.gates.oracles import NormLookup
from qmedr_qiskit.gates.states import StateFamily
from qmedr_qiskit.gates.transformed import Transformed


@dataclass(frozen=True, eq=False)
class Task:
    """Find `n_components` eigenpairs, and project the rows of X on them.

    Attributes:
        data: O2 and O3 for X, whose longest row has norm 1.
        row_norms: The table for O1.
        unit: That longest row's norm in the user's units.
        rank: The dimension of the space that is searched.
        smallest_singular_value: X's least one above 0. It is needed where `rank` is below the
            number of features, to confine the search to X's row span.
        largest: Whether the largest eigenvalues are kept, or the smallest.
    """

    data: DataFactor
    row_norms: NDArray[np.float64]
    unit: float
    rank: int
    smallest_singular_value: float
    n_components: int
    largest: bool
    precision: float
    failure_probability: float

    @property
    def n_samples(self) -> int:
        """N."""
        return self.data.shape[0]

    @property
    def n_features(self) -> int:
        """M."""
        return self.data.shape[1]

    @property
    def num_system(self) -> int:
        """The qubits of a feature register."""
        return self.data.num_system

    def norm_lookup(self, bits: int) -> NormLookup:
        """O1."""
        return NormLookup.of(self.row_norms[:, None], bits)

    @cached_property
    def row_span(self) -> FixedPointAmplification | None:
        """A gate that succeeds only in X's row span; None if that is the whole space."""
        if self.rank == self.n_features:
            return None
        miss = min(self.precision, 0.2) / 20
        return FixedPointAmplification(self.data, self.smallest_singular_value, miss)

    def in_span(self, family: StateFamily) -> StateFamily:
        """`family`, projected on the space that is searched."""
        return family if self._projector is None else Transformed(family, self._projector)

    @cached_property
    def _projector(self) -> Gram | None:
        return None if self.row_span is None else Gram(self.row_span, self.n_features, "P")
