"""Unitaries that hold a matrix between two projectors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from qmedr_qiskit.gates.base import LazyGate
from qmedr_qiskit.gates.block import Block


class ProjectedUnitary(LazyGate):
    """A gate that applies A / `alpha`, to within `epsilon` / `alpha`, where it succeeds.

    The input is on the first `num_system` qubits, with the rest 0. It succeeds where the qubits
    `output_ancillas` end as 0, and the result is on the others. They need not be the input's
    ancillas, so a rectangular A takes no padding.
    """

    def __init__(
        self, num_system: int, num_ancillas: int, alpha: float, epsilon: float, label: str
    ) -> None:
        super().__init__(num_system + num_ancillas, label)
        self.num_system, self.num_ancillas = num_system, num_ancillas
        self.alpha, self.epsilon = float(alpha), float(epsilon)
        self.input_ancillas: Sequence[int] = range(num_system, self.num_qubits)
        self.output_ancillas: Sequence[int] = self.input_ancillas

    @cached_property
    def gram(self) -> Block:
        """The rule: A^dagger A / alpha^2, as the gate realises it."""
        return self._gram()

    def _gram(self) -> Block:
        raise NotImplementedError

    def apart_from(self, qubits: Sequence[int]) -> list[int]:
        """This gate's other qubits, which a test of `qubits` may borrow."""
        return [q for q in range(self.num_qubits) if q not in qubits]
