"""Dürr and Høyer's minimum finding, over a table or over a register of any circuit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Instruction
from qiskit.circuit.library import XGate
from qiskit.primitives import BaseSamplerV2
from qiskit.transpiler import PassManager

from qmedr_qiskit.gates.amplification import Amplified, GroverIterate
from qmedr_qiskit.gates.arguments import check_kind, check_width
from qmedr_qiskit.gates.base import Chain, Step
from qmedr_qiskit.gates.comparator import IntervalOracle
from qmedr_qiskit.gates.fixed_point import FixedPointTable, real_list
from qmedr_qiskit.gates.marking import checked_probability
from qmedr_qiskit.gates.preparation import Preparation, Register
from qmedr_qiskit.signal.schedule import Schedule, durr_hoyer

Source: TypeAlias = ArrayLike | QuantumCircuit | Gate

TABLE_BITS = 6
SHOTS = 8
LEAST_PROBABILITY = 2.0**-50
"""Below this, the rounding of a double outweighs the outcome that is searched for."""


class Trial(NamedTuple):
    """One circuit of a search: the value to beat, its Grover iterations, and its best shot."""

    threshold: float
    rounds: int
    measured: float


@dataclass(frozen=True)
class Extremum:
    """What a search measured.

    Attributes:
        value: The best value: an entry of the table, or the number in the register.
        index: The position of that entry. None where a circuit was searched.
        outcome: The shot that gave it, as the number in each classical register.
        trials: Every circuit that ran, in order.
    """

    value: float
    index: int | None
    outcome: dict[str, int]
    trials: tuple[Trial, ...] = field(repr=False)


def search_round(
    source: Source,
    threshold: float,
    rounds: int,
    *,
    largest: bool = False,
    register: Register = None,
    signed: bool = False,
    bits: int = TABLE_BITS,
) -> QuantumCircuit:
    """One circuit of minimum finding: prepare all values, amplify those that beat `threshold`.

    Args:
        source: A list of real numbers, or a circuit or gate that prepares a state from |0>.
        threshold: Values strictly below it are amplified.
        rounds: The number of Grover iterations.
        largest: Whether to amplify the values strictly above `threshold` instead.
        register: For a circuit, the register that holds the values, its name, or a list of qubits
            with the lowest bit first. By default, all qubits.
        signed: For a circuit, whether that register is in two's complement.
        bits: For a table, the most qubits that hold a value, from 3 to 52. The comparison with
            `threshold` is exact however few they are.

    Returns:
        A circuit that ends in measurements. A table's has the registers `index` and `value`, and
        the entry is `metadata["offset"] + metadata["unit"] * value`, to within a unit or two.
        A circuit keeps its own measurements; if it has none, each register `name` is measured
        into `name_bits`.

    Raises:
        ValueError: If the table is not finite and real, the circuit cannot be undone, or an
            argument is out of range.

    Example:
        >>> from qmedr_qiskit.backends import EmulatorSampler
        >>> circuit = search_round([0.5, 2.0, -1.25, 3.0], threshold=0.0, rounds=1)
        >>> EmulatorSampler().run([circuit], shots=100).result()[0].data.index_bits.get_int_counts()
        {2: 100}
    """
    if not isinstance(threshold, Real) or math.isnan(threshold):
        raise ValueError(f"threshold must be a real number, got {threshold!r}.")
    check_width("rounds", rounds)
    sign = -1 if largest else 1
    if _is_circuit(source, register=register, signed=signed):
        values = _Values(source, register, signed=signed, sign=sign)
        return values.circuit(values.iterate(values.rank_of(threshold)), rounds)
    table = FixedPointTable.of(sign * real_list(source), bits).through(sign * float(threshold))
    values = _Values(table.circuit(sign), "value")
    return values.circuit(values.iterate(table.anchor_code), rounds)


def find_minimum(
    source: Source,
    sampler: BaseSamplerV2,
    *,
    largest: bool = False,
    register: Register = None,
    signed: bool = False,
    least_probability: float | None = None,
    bits: int = TABLE_BITS,
    failure_probability: float = 0.01,
    shots: int = SHOTS,
    pass_manager: PassManager | None = None,
    seed: int | np.random.Generator | None = None,
) -> Extremum:
    """Dürr and Høyer's search for the least value in a table, or in a register of a circuit.

    It runs `search_round` again and again, with the best value so far as the threshold and a
    random number of iterations, until nothing better turns up. For N entries that takes of the
    order of √N iterations.

    A table's entries are rounded to `bits` bits. If different entries then share the best value,
    the search goes on over their next bits, so the result is the exact minimum.

    Args:
        source: A list of real numbers, or a circuit or gate that prepares a state from |0>.
        sampler: Any `BaseSamplerV2`. Noise voids `failure_probability`.
        largest: Whether to find the largest value instead.
        register: For a circuit, the register that holds the values, its name, or a list of qubits
            with the lowest bit first. By default, all qubits.
        signed: For a circuit, whether that register is in two's complement.
        least_probability: For a circuit, values that are rarer than this may be missed. By
            default it is 2**-n, for the n qubits inside `register` or outside it, whichever are
            more. The search takes time in proportion to its inverse square root.
        bits: For a table, the most qubits that hold a value, from 3 to 52.
        failure_probability: The chance that a better value is missed.
        shots: For each circuit; the best is kept. One is enough in theory, but not for a sampler
            that starts each circuit from the same seed, as Qiskit's and Aer's do if given one.
        pass_manager: Transpiles each circuit, for a sampler that takes only its own gates.
        seed: Seeds the numbers of iterations.

    Returns:
        An object with the `value` that was found, its `index` in a table (any one, if several
        tie), the `outcome` of that shot in each classical register, and the `trials`, each with
        its `threshold`, its `rounds` and the best value that it `measured`.

    Raises:
        ValueError: If the table is not finite and real, the circuit cannot be undone, or an
            argument is out of range.
        RuntimeError: If the sampler never returns an index inside the table.

    Example:
        >>> from qmedr_qiskit.backends import EmulatorSampler
        >>> found = find_minimum([0.5, 2.0, -1.25, 3.0, -1.2499], EmulatorSampler(seed=0), seed=0)
        >>> found.value, found.index
        (-1.25, 2)
    """
    check_kind("sampler", sampler, BaseSamplerV2, "a BaseSamplerV2, such as EmulatorSampler()")
    check_width("shots", shots, least=1)
    failure = checked_probability("failure_probability", failure_probability)
    sign = -1 if largest else 1
    search = _Search(sampler, pass_manager, int(shots), np.random.default_rng(seed), sign)
    if _is_circuit(source, register=register, signed=signed, least_probability=least_probability):
        values = _Values(source, register, signed=signed, sign=sign)
        return search.over_register(values, least_probability, failure)
    return search.over_table(FixedPointTable.of(sign * real_list(source), bits), failure)


def find_maximum(source: Source, sampler: BaseSamplerV2, **options: Any) -> Extremum:
    """`find_minimum`, for the largest value.

    Args:
        source: A list of real numbers, or a circuit or gate that prepares a state from |0>.
        sampler: Any `BaseSamplerV2`.
        **options: The other arguments of `find_minimum`.

    Returns:
        What `find_minimum` returns, with the largest `value`.

    Raises:
        ValueError: As `find_minimum` does.

    Example:
        >>> from qmedr_qiskit.backends import EmulatorSampler
        >>> find_maximum([3, -7, 12, 5, 0], EmulatorSampler(seed=0), seed=0).index
        2
    """
    return find_minimum(source, sampler, largest=True, **options)


class _Values:
    """A register of a prepared state. Its outcomes are ranked from 0, the best that it can hold."""

    def __init__(
        self, source: QuantumCircuit | Gate, register: Register, signed: bool = False, sign: int = 1
    ) -> None:
        self.preparation, self.sign = Preparation(source), sign
        self.qubits = self.preparation.qubits(register)
        self.preparation.measure(self.qubits)
        self.size = 1 << len(self.qubits)
        lowest = -self.size // 2 if signed else 0
        self.best = lowest if sign > 0 else lowest + self.size - 1
        # Flipping the bits that the best outcome has set turns every outcome into its rank.
        self.flips = self.best % self.size
        self._to_rank = [
            Step(XGate(), [q]) for k, q in enumerate(self.qubits) if self.flips >> k & 1
        ]
        gate = self.preparation.gate
        self._ranked = Chain(gate.num_qubits, [*gate.steps(), *self._to_rank], "prepare")

    def rank_of(self, threshold: float) -> int:
        """How many outcomes beat `threshold`."""
        bounded = min(max(threshold, -2 * self.size), 2 * self.size)
        rank = math.ceil(bounded) - self.best if self.sign > 0 else self.best - math.floor(bounded)
        return min(max(rank, 0), self.size)

    def iterate(self, rank: int) -> GroverIterate:
        """The Grover iterate that marks the ranks below `rank`."""
        oracle = IntervalOracle(len(self.qubits), 0, rank)
        return GroverIterate(self._ranked, Step(oracle, self.qubits))

    def circuit(self, iterate: GroverIterate, rounds: int) -> QuantumCircuit:
        """The preparation, the iterations and the measurements."""
        amplified = Step(Amplified(iterate, rounds), range(iterate.num_qubits))
        return self.preparation.circuit([amplified, *self._to_rank])


class _Find(NamedTuple):
    """A shot, with the rank and the value that it stands for."""

    rank: int
    value: float
    index: int | None
    outcome: dict[str, int]


@dataclass
class _Search:
    """Runs the circuits of one search, and keeps its best shot so far."""

    sampler: BaseSamplerV2
    pass_manager: PassManager | None
    shots: int
    rng: np.random.Generator
    sign: int
    best: _Find | None = None
    trials: list[Trial] = field(default_factory=list)

    def over_register(self, values: _Values, rarest: float | None, failure: float) -> Extremum:
        inside = len(values.qubits)
        if rarest is None:
            rarest = 2.0 ** -max(inside, values.preparation.gate.num_qubits - inside)
        if checked_probability("least_probability", rarest) < LEAST_PROBABILITY:
            raise ValueError(
                f"The search cannot look for a value of probability {rarest:.1e}. Give a "
                f"least_probability of {LEAST_PROBABILITY:.1e} or more."
            )

        def meaning(number: int, outcome: dict[str, int]) -> _Find:
            rank = number ^ values.flips
            return _Find(rank, values.best + self.sign * rank, None, outcome)

        self._descend(values, meaning, values.size, math.ceil(1 / rarest), failure)
        return self._result()

    def over_table(self, table: FixedPointTable, failure: float) -> Extremum:
        size, rank = len(table.values), 1 << table.bits

        def meaning(_: int, outcome: dict[str, int]) -> _Find | None:
            # The entry is looked up, so that noise in the value register cannot invent one.
            if (index := outcome.get("index_bits", 0)) >= size:
                return None
            value = self.sign * float(table.values[index])
            return _Find(int(table.codes[index]), value, index, outcome)

        for grid in count(1):
            before, values = self.best, _Values(table.circuit(self.sign), "value")
            share = 1 / (grid * (grid + 1))  # these add up to 1, however many grids it takes
            self._descend(values, meaning, rank, size, share * failure)
            if self.best is before or self.best is None or self.best.index is None:
                break
            if (finer := table.around(self.best.index)) is None:
                break
            table, rank = finer, finer.anchor_code
        return self._result()

    def _descend(
        self,
        values: _Values,
        meaning: Callable[[int, dict[str, int]], _Find | None],
        start: int,
        dimension: int,
        failure: float,
    ) -> None:
        """Lower `best` until no rank below it turns up, beginning with those below `start`."""
        iterate = cache(values.iterate)

        def trial(rank: int, rounds: int) -> int | None:
            if rank == 0:
                return None
            circuit = values.circuit(iterate(rank), rounds)
            if self.pass_manager is not None:
                circuit = self.pass_manager.run(circuit)
            data = self.sampler.run([(circuit, None, self.shots)]).result()[0].data
            shots = (meaning(*shot) for shot in values.preparation.read(data, values.qubits))
            find = min(filter(None, shots), key=lambda shot: self.sign * shot.value, default=None)
            threshold = self.sign * math.inf if self.best is None else self.best.value
            self.trials.append(Trial(threshold, rounds, math.nan if find is None else find.value))
            if find is None or find.rank >= rank:
                return None
            self.best = find
            return find.rank

        durr_hoyer(trial, start, Schedule(dimension, self.rng, patience(failure)), slack=0)

    def _result(self) -> Extremum:
        if self.best is None:
            raise RuntimeError(
                f"None of {len(self.trials)} circuits gave an index inside the table, so the "
                "sampler is too noisy for them."
            )
        return Extremum(self.best.value, self.best.index, self.best.outcome, tuple(self.trials))


def patience(failure: float) -> float:
    """How many times √N preparations in vain leave at most this chance of a missed value.

    The schedule takes about 3√N to reach its longest circuits. From then on each √N buys at least
    one try, which succeeds about half the time, and so at least divides that chance by √e.
    """
    return 3 - 2 * math.log(failure)


def _is_circuit(source: Source, **circuit_options: object) -> bool:
    """Whether `source` is a circuit or gate. A table must come without their options."""
    if isinstance(source, QuantumCircuit | Instruction):
        return True
    for name, value in circuit_options.items():
        if value is not None and value is not False:
            raise ValueError(f"{name} applies to a circuit, and not to a table. Leave it out.")
    return False
