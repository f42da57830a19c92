"""Step 2, first half: Dürr and Høyer's search for the best eigenvalues, on a short clock."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qmedr_qiskit.algorithm.eigenvalues.search import Trial
from qmedr_qiskit.algorithm.lean.matrix import Matrix
from qmedr_qiskit.algorithm.lean.tables import Floats
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.gates.amplification import GroverIterate
from qmedr_qiskit.gates.base import Step
from qmedr_qiskit.gates.comparator import IntervalOracle
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.phase_estimation import PhaseEstimation
from qmedr_qiskit.signal.windows import Window

STEP = "search"

_BETA = 5.0
_PEAK_BINS = 2  # with that window, 99.9% of an eigenvalue's outcomes are this near to it
_CLOCK_BITS = 5
_WIDE = 9  # from this many qubits in B on, the clock has one fewer
_OPERATOR_ERROR = 1e-3
_MISS = 1e-4


class Found(NamedTuple):
    """What the search measured.

    Attributes:
        phases: Roughly where the best eigenvalues are, the best first.
        clear: No eigenvalue is better than this phase.
        threshold: The last place that a round had to beat.
    """

    phases: Floats
    clear: float
    threshold: int
    trace: list[Trial]


def round_shots(count: int) -> int:
    """Enough shots that one Grover iteration does not miss one eigenvalue among `count`."""
    chance = math.sin(3 * math.asin(math.sqrt(1 / max(count, 4)))) ** 2
    return math.ceil(math.log(_MISS) / math.log(1 - min(chance, 0.5)))


class Search:
    """Phase estimation of every eigenvalue at once, and Grover iterations on its outcome.

    A place is an outcome counted from the best end, so the least place is wanted.
    """

    def __init__(self, matrix: Matrix, largest: bool) -> None:
        self.matrix, self.largest = matrix, largest
        self.factor = matrix.factor(_OPERATOR_ERROR)
        window = Window(_CLOCK_BITS - (self.factor.gate.num_qubits >= _WIDE), _BETA)
        self.estimation = PhaseEstimation(self.factor.walk, window)
        self.size = 1 << self.estimation.dial.bits
        self.spectrum = self._prepared("spectrum")

    def round(self, low: int, high: int, iterations: int) -> Layout:
        """The spectrum circuit, then Grover iterations that favour the places low <= p < high."""
        layout = self._prepared("search")
        value, everything = layout.registers["eigenvalue"], range(layout.num_qubits)
        marked = (low, high) if self.largest else (self.size - high, self.size - low)
        state = layout.gate("Ψ")
        iterate = GroverIterate(state, Step(IntervalOracle(len(value), *marked), value))
        layout.steps = [Step(gate, everything) for gate in (state, *[iterate] * iterations)]
        return layout

    def run(self, wanted: int, runner: Runner) -> Found:
        """Find the least place, leave its peak out, and go on for `wanted` eigenvalues."""
        trace: list[Trial] = []
        places, floor, threshold = list[int](), 0, self.size
        while len(places) < wanted and floor < self.size:
            runner.progress("search", len(places), wanted)
            best = self._minimum(floor, len(places), runner, trace)
            if best == self.size:
                break
            places.append(best)
            floor, threshold = best + 2 * _PEAK_BINS, min(threshold, best + _PEAK_BINS)
        runner.progress("search", wanted, wanted)
        # The least place of a peak is in its flank.
        centres = np.minimum(np.array(places, dtype=float) + 1, self.size - 1)
        clear = float(self._phases(min(places, default=0) - _PEAK_BINS - 1))
        return Found(self._phases(centres), clear, threshold, trace)

    def _minimum(self, floor: int, component: int, runner: Runner, trace: list[Trial]) -> int:
        """The least place from `floor` on, give or take one; `size` if there is none.

        The number of marked eigenvalues is not known, so each threshold is tried with no iteration
        and with one. One of the two succeeds often, however many are marked.
        """
        shots = round_shots(self.matrix.count)
        best = bar = self.size
        while bar > floor:
            # The first threshold is one random outcome, as Dürr and Høyer have it.
            tries = [(0, 1)] if best == self.size and not floor else [(0, shots), (1, shots)]
            jobs = [(self.round(floor, bar, rounds).circuit(), n) for rounds, n in tries]
            threshold = math.nan if best == self.size else self._eigenvalue(best)
            before = best
            for (rounds, _), shot in zip(tries, runner.run(STEP, jobs), strict=True):
                places = self._flipped(shot["eigenvalue"])
                marked = places[(floor <= places) & (places < bar)]
                place = int(marked.min() if len(marked) else places[0])
                hit = len(marked) > 0 and place < best
                trace.append(Trial(component, rounds, threshold, self._eigenvalue(place), hit))
                best = place if hit else best
            if best == before:
                break
            bar = best - 1  # the next place down belongs to the same peak
        return best

    def sample(self, shots: int, runner: Runner) -> Floats:
        """The eigenvalues that shots of the spectrum circuit read."""
        outcomes = runner.once("spectrum", self.spectrum.circuit(), shots)["eigenvalue"]
        return self.factor.eigenvalues(self.estimation.dial.phase(outcomes))

    def _prepared(self, name: str) -> Layout:
        layout, feature = self.matrix.mixture(name)
        work = layout.add("work", self.factor.gate.num_ancillas)
        value = layout.add("eigenvalue", self.estimation.dial.bits)
        layout.append(self.estimation, value, layout.add("branch", 1), feature, work)
        layout.measure(eigenvalue=value)
        return layout

    def _flipped(self, values: NDArray | int) -> NDArray:
        """Places for outcomes, or outcomes for places. A small phase is a large eigenvalue."""
        return np.asarray(values if self.largest else self.size - 1 - values)

    def _phases(self, places: NDArray | int) -> Floats:
        return np.clip(self.estimation.dial.phase(self._flipped(places)), 0, math.pi)

    def _eigenvalue(self, place: int) -> float:
        return float(self.factor.eigenvalues(self._phases(place)))
