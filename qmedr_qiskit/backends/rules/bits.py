"""Qubits in basis states, for many shots or branches at once, and reversible gates on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from qiskit.circuit import ControlledGate
from qiskit.quantum_info import Operator

from qmedr_qiskit.gates.base import LazyGate, Step, wires
from qmedr_qiskit.gates.reversible import Reversible

_MAX_TABULATED_QUBITS = 8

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


Permutation = Callable[[Bits], Bits]


def as_permutation(step: Step) -> Permutation | None:
    """What the step does to basis states, if it is known to map them to basis states."""
    gate, qubits, _ = step
    if isinstance(gate, Reversible):
        registers = [[qubits[q] for q in run] for run in wires(*gate.widths)]
        return lambda bits: bits.written(registers[-1], gate.evaluate(*map(bits.read, registers)))
    if isinstance(gate, ControlledGate) and gate.name.startswith("mcx"):
        controls, target = qubits[: gate.num_ctrl_qubits], [qubits[gate.num_ctrl_qubits]]

        def flip(bits: Bits) -> Bits:
            return bits.written(
                target, bits.read(target) ^ (bits.read(controls) == gate.ctrl_state)
            )

        return flip
    if isinstance(gate, LazyGate) or gate.num_qubits > _MAX_TABULATED_QUBITS or _hides_lazy(step):
        return None
    magnitudes = np.abs(Operator(gate).data)
    if magnitudes.max(axis=0).min() < 1 - 1e-12:
        return None
    images = magnitudes.argmax(axis=0)
    return lambda bits: bits.written(qubits, images[bits.read(qubits)])


def _hides_lazy(step: Step) -> bool:
    """Whether taking the gate's matrix could unroll one of this package's gates."""
    gate = step.gate
    if isinstance(gate, LazyGate):
        return True
    if hasattr(gate, "__array__"):
        return False
    inner = getattr(gate, "definition", None)
    return inner is None or any(_hides_lazy(Step(item.operation, ())) for item in inner.data)
