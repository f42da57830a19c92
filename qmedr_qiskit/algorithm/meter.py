"""Reading many amplitudes at once, by amplitude estimation in parallel over index registers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from qmedr_qiskit.algorithm.runner import Runner, Shots
from qmedr_qiskit.algorithm.tapers import clock_bits
from qmedr_qiskit.gates.amplification import AmplifiedStates
from qmedr_qiskit.gates.amplitude_estimation import AmplitudeEstimation
from qmedr_qiskit.gates.base import qubits_for
from qmedr_qiskit.gates.inner_products import ESTIMATION_BETA, HadamardTest
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.phase_estimation import Dial
from qmedr_qiskit.gates.states import BasisStates, Heralded, StateFamily, uniform
from qmedr_qiskit.signal.windows import Window, reach

Floats = NDArray[np.float64]

ROUGH = 0.03
"""The error of the norms that decide how far a family is amplified."""

_OUTLIERS = 0.01
_WIDEST_ANGLE = 1.3  # amplification stops short of pi / 2, where it would begin to cost accuracy
_FINEST = 1e-9


def estimation_window(tolerance: float) -> Window:
    """The window that reads an angle to within `tolerance` radians, 99 times in 100."""
    return Window(clock_bits(tolerance, reach(ESTIMATION_BETA, _OUTLIERS)), ESTIMATION_BETA)


def estimation_layout(
    gate: Heralded, counts: tuple[int, int], window: Window, names: Sequence[str], **metadata: float
) -> tuple[Layout, AmplitudeEstimation]:
    """Amplitude estimation over the first `counts` values of the two indices of `gate`.

    `names` are those of the circuit and of the two index registers.
    """
    layout, second = Layout(names[0], **metadata), qubits_for(counts[1])
    i, j = layout.add(names[1], gate.num_index - second), layout.add(names[2], second)
    clock = layout.add("angle", window.bits)
    work = layout.add("work", gate.num_qubits - gate.num_index)
    estimation = AmplitudeEstimation(gate, window)
    layout.extend(uniform(counts[0], i[: qubits_for(counts[0])]), uniform(counts[1], j))
    layout.append(estimation, clock, i, j, work)
    return layout, estimation


def angle_circuit(
    gate: Heralded, counts: tuple[int, int], tolerance: float
) -> tuple[QuantumCircuit, Dial]:
    """The circuit that measures the two indices and the angle, and how to read that angle."""
    window = estimation_window(tolerance)
    layout, estimation = estimation_layout(gate, counts, window, ("estimation", "i", "j"))
    registers = layout.registers
    layout.measure(i=registers["i"], j=registers["j"], angle=registers["angle"][:-1])
    return layout.circuit(), estimation.dial


def rounds_within(amplitude: float) -> int:
    """The most Grover iterations that leave this amplitude short of its first peak."""
    return max(0, math.floor((_WIDEST_ANGLE / math.asin(min(amplitude, 1.0)) - 1) / 2))


@dataclass(frozen=True)
class Meter:
    """Estimates that are all within their tolerance, but with probability `failure`."""

    runner: Runner
    failure: float

    def shots(self, cells: int) -> int:
        """Enough shots for the median of every cell to be good, as each lands in a random cell.

        This is a Chernoff bound on the outliers being as many as the rest.
        """
        rate = 1 - 2 * math.sqrt(_OUTLIERS * (1 - _OUTLIERS))
        return math.ceil(math.log(self.failure / cells) / math.log1p(-rate / cells))

    def medians(
        self,
        step: str,
        circuit: QuantumCircuit,
        counts: tuple[int, int],
        read: Callable[[Shots], Sequence],
    ) -> Floats:
        """The median value at [j, i], where `read` gives i, j and an integer for each shot."""
        total = counts[0] * counts[1]
        cells, values = np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
        while not (sizes := np.bincount(cells, minlength=total)).all():
            i, j, value = read(self.runner.once(step, circuit, self.shots(total)))
            i, j = np.broadcast_to(i, value.shape), np.broadcast_to(j, value.shape)
            real = (i < counts[0]) & (j < counts[1])  # noise can set an index past the last
            cells = np.append(cells, (j * counts[0] + i)[real])
            values = np.append(values, value[real])
        values, starts = _sorted_within(cells, values), np.cumsum(sizes) - sizes
        middles = values[starts + (sizes - 1) // 2] + values[starts + sizes // 2]
        return middles.reshape(counts[::-1]) / 2

    def angles(
        self, step: str, gate: Heralded, counts: tuple[int, int], tolerance: float
    ) -> Floats:
        """At [j, i], the theta for which `gate` succeeds with probability sin^2(theta / 2)."""
        circuit, dial = angle_circuit(gate, counts, tolerance)
        outcomes = self.medians(
            step,
            circuit,
            counts,
            lambda shots: (shots.get("i", 0), shots.get("j", 0), shots["angle"]),
        )
        return dial.phase(outcomes)

    def overlaps(
        self, step: str, test: Heralded, counts: tuple[int, int], tolerance: float
    ) -> Floats:
        """The inner products behind a Hadamard test, at [j, i]."""
        return -np.cos(self.angles(step, test, counts, tolerance))

    def entries(
        self, step: str, family: StateFamily, counts: tuple[int, int], tolerance: float
    ) -> Floats:
        """The first counts[0] amplitudes of the first counts[1] states of `family`, one a row."""
        test = HadamardTest(BasisStates(family.num_state), family)
        return self.overlaps(step, test, counts, tolerance)

    def norms(self, step: str, family: StateFamily, count: int, tolerance: float) -> Floats:
        """The lengths of the first `count` states of `family`."""
        return np.sin(self.angles(step, family, (count, 1), 2 * tolerance)[0] / 2)

    def relative_norms(self, step: str, family: StateFamily, count: int, share: float) -> Floats:
        """As `norms`, each to within a `share` of itself."""
        return refined(lambda tolerance: self.norms(step, family, count, tolerance), share)

    def amplification(self, step: str, family: StateFamily, count: int) -> int:
        """How many Grover iterations bring the longest state of `family` near to length 1."""
        rounds = 0
        while True:
            longest = self.norms(step, amplified(family, rounds), count, ROUGH).max() + ROUGH
            amplitude = math.sin(math.asin(min(longest, 1.0)) / (2 * rounds + 1))
            if amplitude < _FINEST:
                raise ValueError(_too_small("a state's norm"))
            if longest > 5 * ROUGH:
                return rounds_within(amplitude)
            rounds = rounds_within(amplitude)


def amplified(family: StateFamily, rounds: int) -> StateFamily:
    """`family` after `rounds` Grover iterations."""
    return AmplifiedStates(family, rounds) if rounds else family


def refined(measure: Callable[[float], Floats], share: float, tolerance: float = ROUGH) -> Floats:
    """Call `measure(tolerance)` more finely until each value is known to a `share` of itself."""
    while tolerance > _FINEST * share:
        values = measure(tolerance)
        least = np.abs(values).min() - tolerance
        if tolerance <= share * least:
            return values
        tolerance = 0.9 * share * least if least > tolerance else tolerance / 8
    raise ValueError(_too_small("an amplitude"))


def _sorted_within(cells: NDArray[np.int64], values: NDArray[np.int64]) -> NDArray[np.int64]:
    """`values` in order of cell, and ascending within each."""
    low, span = int(values.min()), int(np.ptp(values)) + 1
    if span * (int(cells.max()) + 1) >= 1 << 63:
        return values[np.lexsort((values, cells))]
    return np.sort(cells * span + values - low) % span + low  # one key sorts ten times as fast


def _too_small(what: str) -> str:
    return (
        f"The precision cannot be reached: {what} that the read-out divides by is below "
        f"{_FINEST:g}. Lower strength or n_components, or standardise the features."
    )
