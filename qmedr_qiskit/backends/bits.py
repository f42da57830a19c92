"""The values of qubits that are in basis states, for many shots or branches at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Bits:
    """`count` bit strings. A qubit that was never written is 0.

    Each qubit names a bit of an integer array, so a register that is read as it was written takes
    one shift and one mask.
    """

    count: int = 1
    homes: dict[int, tuple[Integers, int]] = field(default_factory=dict)

    def read(self, qubits: Sequence[int]) -> Integers:
        """The number that these qubits hold, lowest first."""
        total, place = np.zeros(self.count, dtype=np.int64), 0
        while place < len(qubits):
            length = 1
            if qubits[place] in self.homes:
                array, bit = self.homes[qubits[place]]
                for qubit in qubits[place + 1 :]:
                    other, other_bit = self.homes.get(qubit, (None, 0))
                    if other is not array or other_bit != bit + length:
                        break
                    length += 1
                total |= (array >> bit & (1 << length) - 1) << place
            place += length
        return total

    def written(self, qubits: Sequence[int], values: Integers) -> Bits:
        """These strings, with `values` in `qubits`."""
        return Bits(self.count, self.homes | {q: (values, bit) for bit, q in enumerate(qubits)})

    def taken(self, indices: Integers) -> Bits:
        """The strings at these positions."""
        arrays = {id(array): array for array, _ in self.homes.values()}
        picked = {key: array[indices] for key, array in arrays.items()}
        homes = {qubit: (picked[id(array)], bit) for qubit, (array, bit) in self.homes.items()}
        return Bits(len(indices), homes)
