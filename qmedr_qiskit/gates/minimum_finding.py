"""Dürr and Høyer's minimum finding, over a table or over a register of any circuit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from qiskit.primitives import BaseSamplerV2
from qiskit.transpiler import PassManager

from qmedr_qiskit.gates.arguments import check_kind, check_width
from qmedr_qiskit.gates.fixed_point import FixedPointTable, real_list
from qmedr_qiskit.gates.marking import checked_probability
from qmedr_qiskit.gates.preparation import Register
from qmedr_qiskit.gates.ranking import TABLE_BITS, RankedRegister, Source, is_circuit
from qmedr_qiskit.signal.schedule import Schedule, durr_hoyer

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
    if is_circuit(source, register=register, signed=signed, least_probability=least_probability):
        values = RankedRegister(source, register, signed=signed, sign=sign)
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


@dataclass(frozen=True)
class _Find:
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

    def over_register(
        self, values: RankedRegister, rarest: float | None, failure: float
    ) -> Extremum:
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
            before, values = self.best, RankedRegister(table.circuit(self.sign), "value")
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
        values: RankedRegister,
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
