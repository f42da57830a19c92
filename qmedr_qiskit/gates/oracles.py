"""The paper's data oracles O1, O2 and O3. Where it assumes QRAM, these are tables of gates."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from qmedr_qiskit.gates.arguments import check_width, real_rows
from qmedr_qiskit.gates.reversible import TableLookup
from qmedr_qiskit.gates.states import RowStates


class NormLookup(TableLookup):
    """The paper's O1: |i>|0> -> |i>| ||x_i|| >, in whole steps of `unit`."""

    part, is_oracle = "O1", True

    def __init__(self, table: ArrayLike, bits: int, unit: float = 1.0) -> None:
        super().__init__(table, bits, "O1")
        self.unit = unit

    @classmethod
    def of(cls, data: ArrayLike, bits: int) -> Self:
        """The gate for the rows of `data`. The longest row fills the register."""
        check_width("bits", bits, least=1)
        norms = np.hypot.reduce(real_rows(data), axis=1, initial=0.0)
        unit = float(norms.max() or 1.0) / ((1 << bits) - 1)
        return cls(np.rint(norms / unit), bits, unit)


class RowOracle(RowStates):
    """The paper's O2: |i>|0> -> |i>|x_i>. Build it with `RowOracle.of(data)`."""

    part, is_oracle, _label = "O2", True, "O2"


class NormOracle(RowStates):
    """The paper's O3: |0> -> sum_i ||x_i|| |i> / ||X||_F. Build it with `NormOracle.of(norms)`."""

    part, is_oracle, _label = "O3", True, "O3"
