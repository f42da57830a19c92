"""Fitting an encoding to a system of more or fewer qubits."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from qmedr_qiskit.encodings.base import BlockEncoding
from qmedr_qiskit.gates.base import Step
from qmedr_qiskit.gates.block import Block, check_dense


class Resized(BlockEncoding):
    """The same matrix on `num_system` qubits.

    Added qubits are left alone, and qubits that only padding used become ancillas.
    """

    def __init__(self, u: BlockEncoding, num_system: int) -> None:
        num_ancillas = u.num_ancillas + max(0, u.num_system - num_system)
        super().__init__(u.shape, num_system, num_ancillas, u.alpha, u.epsilon, u.label)
        self.encoding, self.self_inverse = u, u.self_inverse

    def steps(self) -> Iterable[Step]:
        u = self.encoding
        ancillas = range(self.num_qubits - u.num_ancillas, self.num_qubits)
        return [Step(u, [*range(u.num_system), *ancillas])]

    def _block(self) -> Block:
        size = 1 << self.num_system
        check_dense(size)
        block = self.encoding.block.dense()[:size, :size]
        return Block.of(np.kron(np.eye(size // len(block)), block))


def resized(u: BlockEncoding, num_system: int) -> BlockEncoding:
    """`u` on a system of `num_system` qubits, which must hold its matrix."""
    return u if u.num_system == num_system else Resized(u, num_system)
