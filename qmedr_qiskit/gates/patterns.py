"""Flipping a qubit, or the sign, where a register holds one value."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from qiskit.circuit.library import CCXGate, CXGate, HGate, MCXGate, RCCXGate, XGate, ZGate

from qmedr_qiskit.gates.base import LazyGate, Step, conjugated, global_phase
from qmedr_qiskit.gates.cost import Cost


def flip_if(register: Sequence[int], value: int, target: int, spare: Sequence[int] = ()) -> Step:
    """X on `target` where `register` holds `value`.

    One of `spare` may be borrowed, in whatever state it is, and makes the cost linear.
    """
    gate = _pattern(PatternFlip, len(register), int(value), len(spare) > 0)
    return Step(gate, [*register, target, *spare[:1]])


def flag_unless_zero(register: Sequence[int], flag: int, spare: Sequence[int]) -> list[Step]:
    """Record in `flag` that `register` is not 0, so that its qubits can be used again."""
    return [flip_if(register, 0, flag, spare), Step(XGate(), [flag])]


def sign_if(register: Sequence[int], value: int, spare: Sequence[int] = ()) -> Step:
    """-1 where `register` holds `value`. `spare` is as in `flip_if`."""
    if not register:
        return global_phase(math.pi)
    gate = _pattern(PatternSign, len(register), int(value), len(spare) > 0)
    return Step(gate, [*register, *spare[:1]])


class _Pattern(LazyGate):
    part = "reflections"
    _targets: int
    _symbol: str

    def __init__(self, width: int, value: int, spare: bool) -> None:
        super().__init__(width + self._targets + spare, f"{self._symbol} if {value}")
        self.width, self.value, self.spare = width, value, spare

    def steps(self) -> Iterable[Step]:
        zeros = [Step(XGate(), [q]) for q in range(self.width) if not self.value >> q & 1]
        return conjugated(zeros, self._on_all_ones())

    def _on_all_ones(self) -> list[Step]:
        raise NotImplementedError

    def _steps_cost(self) -> Cost:
        if self.value == (ones := (1 << self.width) - 1):
            return super()._steps_cost()
        kind: type = type(self)
        flips = Cost.of(depth=2 * (ones ^ self.value).bit_count())
        return Cost.sum([(_pattern(kind, self.width, ones, self.spare).cost, 1), (flips, 1)])

    def inverse(self, annotated: bool = False) -> LazyGate:
        return self

    def _controlled(self, count: int) -> LazyGate:
        kind: type = type(self)
        return _pattern(kind, self.width + count, ((self.value + 1) << count) - 1, self.spare)


class PatternFlip(_Pattern):
    """|x>|t> -> |x>|t xor [x = value]>, with an optional borrowed qubit last."""

    _targets, _symbol = 1, "X"

    def _on_all_ones(self) -> list[Step]:
        return _toffoli(self.width, self.spare)


class PatternSign(_Pattern):
    """|x> -> -|x> for x = value, with an optional borrowed qubit last."""

    _targets, _symbol = 0, "-1"

    def _on_all_ones(self) -> list[Step]:
        if self.width == 1:
            return [Step(ZGate(), [0])]
        return conjugated([Step(HGate(), [self.width - 1])], _toffoli(self.width - 1, self.spare))


@lru_cache(maxsize=4096)
def _pattern(kind: type[_Pattern], width: int, value: int, spare: bool) -> _Pattern:
    return kind(width, value, spare)


@cache
def _toffoli(count: int, spare: bool) -> list[Step]:
    """X on qubit `count` where all before it are 1."""
    if count < 3:
        return [Step((XGate, CXGate, CCXGate)[count](), range(count + 1))]
    if spare:
        return [Step(_BorrowingToffoli(count), range(count + 2))]
    return [Step(MCXGate(count), range(count + 1))]


class _BorrowingToffoli(LazyGate):
    """A many-controlled X in 4n - 8 Toffolis, on one borrowed qubit (Khattar and Gidney).

    Where the AND of two controls is 1, both are known to be 1, so they can serve as work
    qubits for the next pair.
    """

    def __init__(self, count: int) -> None:
        super().__init__(count + 2, "X if all")
        self.count = count

    def steps(self) -> Iterable[Step]:
        target, spare = self.count, self.count + 1
        ladder: list[Step] = []

        def conjoin(a: int, b: int, known_one: int) -> int:
            ladder.extend([Step(XGate(), [known_one]), Step(RCCXGate(), [a, b, known_one])])
            return known_one

        terms = [conjoin(q, q + 1, q - 1) for q in range(2, self.count - 1, 2)]
        if self.count % 2:
            terms.append(self.count - 1)
        rest = terms.pop()
        for term in reversed(terms):
            rest = conjoin(rest, term, term - 1)
        flip = [*ladder, Step(CCXGate(), [spare, rest, target]), *reversed(ladder)]
        # Twice, so that whatever the borrowed qubit held drops out.
        first_pair = Step(RCCXGate(), [0, 1, spare])
        return [first_pair, *flip, first_pair, *flip]

    def inverse(self, annotated: bool = False) -> LazyGate:
        return self
