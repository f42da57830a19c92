"""Exact fusion: a sub-circuit that repeats is multiplied out once, from its definition.

The result is a unitary on all of the sub-circuit's qubits, ancillas included. Nothing here knows
what a gate means, and no rule is used.
"""

from __future__ import annotations

from collections import Counter, OrderedDict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit.circuit import Gate

from qmedr_qiskit.gates.base import Adjoint, LazyGate, Repeat, Step, boxed
from qmedr_qiskit.gates.cost import ELEMENTARY, definition_of, gate_cost

MAX_FUSED_QUBITS = 11
"""The widest sub-circuit that is multiplied out. Its matrix takes 64 MB."""

# Measured on Aer, in units of one small gate's work on one amplitude.
_DENSE_WORK = 3  # for each amplitude and each column of a dense matrix
_HANDOVER_WORK = 100  # for each entry of that matrix, to pass it to Aer
_GATE_OVERHEAD = 20_000  # for each instruction, whatever the state's size

_KEPT_BYTES = 300_000_000
_ROUNDING = 1e-14


class Work(NamedTuple):
    """What Aer has to do: how many instructions, and how many updates of one amplitude."""

    gates: int
    updates: int
    fused: bool = False

    @property
    def time(self) -> int:
        """In units of one update."""
        return self.updates + _GATE_OVERHEAD * self.gates


class Fused(NamedTuple):
    """A sub-circuit as one matrix."""

    matrix: NDArray
    qubits: Sequence[int]


class Fusion:
    """Decides what is worth fusing, and keeps the matrices that were last used."""

    def __init__(self) -> None:
        self._matrices: OrderedDict[Hashable, NDArray] = OrderedDict()
        self._bytes = 0
        self._work: dict[tuple[Hashable, int, bool], tuple[Work, bool]] = {}
        self._repeating: set[Hashable] = set()  # a gate that has repeated once, wherever it stands

    def work(self, steps: Iterable[Step], width: int) -> Work:
        """What these steps take on a state of `width` qubits, found without unrolling them."""
        return self._total([(step.gate, 1) for step in steps], width, repeated=False)

    def applied(
        self, steps: Iterable[Step], width: int, repeated: bool = False
    ) -> Iterator[Step | Fused]:
        """The steps in order, as fused matrices and as gates that hold nothing to fuse."""
        steps = list(steps)
        uses = _uses((step.gate, 1) for step in steps)
        for step in steps:
            gate, again = step.gate, repeated or uses[_core(step.gate)] > 1
            work, whole = self._decided(gate, width, again)
            if whole:
                yield Fused(self.matrix(gate), step.qubits)
            elif work.fused:
                inner = (child.on(step.qubits) for child in _children(gate))
                yield from self.applied(inner, width, again)
            else:
                yield step

    def matrix(self, gate: Gate) -> NDArray:
        """The product of the standard gates in `gate`, real where it can be. Powers are squared."""
        if gate.name in ELEMENTARY:
            return _real_if_exact(gate.to_matrix())
        if isinstance(gate, Adjoint):
            return self.matrix(gate.gate).conj().T
        key = _key(gate)
        if key in self._matrices:
            self._matrices.move_to_end(key)
            return self._matrices[key]
        product = self._power(gate) if isinstance(gate, Repeat) else self._product(gate)
        self._matrices[key] = product
        self._bytes += product.nbytes
        while self._bytes > _KEPT_BYTES:
            self._bytes -= self._matrices.popitem(last=False)[1].nbytes
        return product

    def _product(self, gate: Gate) -> NDArray:
        product = np.eye(1 << gate.num_qubits)
        for child in _children(gate):
            product = _times(self.matrix(child.gate), child.qubits, product)
        return _real_if_exact(product)

    def _power(self, repeat: Repeat) -> NDArray:
        if repeat.times < 2:
            return self.matrix(repeat.gate) if repeat.times else np.eye(1 << repeat.num_qubits)
        # Splitting at a power of two lets all powers of one gate share their squares.
        square = 1 << (repeat.times - 1).bit_length() - 1
        first, rest = (self.matrix(Repeat(repeat.gate, n)) for n in (square, repeat.times - square))
        return first @ rest

    def _decided(self, gate: Gate, width: int, repeated: bool) -> tuple[Work, bool]:
        """The least work for `gate`, and whether that is to apply it as one matrix."""
        if _is_plain(gate):
            count = gate_cost(gate)["depth"]
            return Work(count, count << width), False
        repeated = repeated or _core(gate) in self._repeating
        key = _key(gate), width, repeated
        if key not in self._work:
            if isinstance(gate, Repeat):
                tally, repeated = [(gate.gate, gate.times)], repeated or gate.times > 1
            elif isinstance(gate, Adjoint):
                tally = [(gate.gate, 1)]
            elif isinstance(gate, LazyGate):
                tally = [(step.gate, times) for step, times in gate.tally()]
            else:
                tally = [(step.gate, 1) for step in _children(gate)]
            size = 1 << gate.num_qubits
            dense = Work(1, size * ((_DENSE_WORK << width) + _HANDOVER_WORK * size), fused=True)
            opened = self._total(tally, width, repeated)
            whole = repeated and gate.num_qubits <= MAX_FUSED_QUBITS and dense.time < opened.time
            if whole:
                self._repeating.add(_core(gate))
            self._work[key] = dense if whole else opened, whole
        return self._work[key]

    def _total(self, tally: Sequence[tuple[Gate, int]], width: int, repeated: bool) -> Work:
        uses = _uses(tally)
        gates = updates = 0
        fused = False
        for gate, times in tally:
            work, _ = self._decided(gate, width, repeated or uses[_core(gate)] > 1)
            gates, updates = gates + times * work.gates, updates + times * work.updates
            fused |= work.fused
        return Work(gates, updates, fused)


def _is_plain(gate: Gate) -> bool:
    """Whether this is one of Qiskit's own gates, which hold no sub-circuit to speak of."""
    return gate.base_class.__module__.startswith("qiskit.circuit.library.standard_gates")


def _children(gate: Gate) -> Iterable[Step]:
    return (gate if isinstance(gate, LazyGate) else boxed(definition_of(gate), gate.name)).steps()


def _key(gate: Gate) -> Hashable:
    """What equal gates share. A user's gate is copied with its circuit, so its id will not do."""
    if isinstance(gate, LazyGate):
        return gate
    if _is_plain(gate):
        return gate.name, gate.num_qubits, getattr(gate, "ctrl_state", None), *gate.params
    return boxed(definition_of(gate), gate.name)


def _core(gate: Gate) -> Hashable:
    """A gate and its inverse count as uses of one sub-circuit."""
    if isinstance(gate, LazyGate) and gate.label.endswith("†"):
        return _key(gate.inverse())
    return _key(gate)


def _uses(tally: Iterable[tuple[Gate, int]]) -> Counter[Hashable]:
    uses: Counter[Hashable] = Counter()
    for gate, times in tally:
        uses[_core(gate)] += times
    return uses


def _times(factor: NDArray, qubits: Sequence[int], product: NDArray) -> NDArray:
    """`factor`, acting on `qubits`, times `product`."""
    count, width = len(qubits), len(product).bit_length() - 1
    if not count:
        return factor[0, 0] * product
    axes = [width - 1 - qubit for qubit in reversed(qubits)]
    tensor = np.moveaxis(product.reshape((2,) * width + (-1,)), axes, range(count))
    result = (factor @ tensor.reshape(len(factor), -1)).reshape(tensor.shape)
    return np.moveaxis(result, range(count), axes).reshape(product.shape)


def _real_if_exact(matrix: NDArray) -> NDArray:
    """Real matrices multiply four times as fast."""
    if np.iscomplexobj(matrix) and np.abs(matrix.imag).max() < _ROUNDING:
        return np.ascontiguousarray(matrix.real)
    return matrix
