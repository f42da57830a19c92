"""Step 3: filter each eigenvector, lift it, and read the component with its signs.

A short filter on the mixture of all eigenvectors shows roughly which vector w passes. That rough
w then goes through a sharper filter, which nearly all of it passes, and is lifted and read finely.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from qmedr_qiskit.algorithm.lean import tomography
from qmedr_qiskit.algorithm.lean.matrix import Matrix
from qmedr_qiskit.algorithm.lean.phases import Levels
from qmedr_qiskit.algorithm.lean.tables import Floats
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.encodings.base import BlockEncoding, Identity
from qmedr_qiskit.encodings.heralded import EvenPolynomial, HeraldedProduct
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.projected import ProjectedUnitary
from qmedr_qiskit.gates.states import RowStates
from qmedr_qiskit.signal.filters import Filter, fitted_filter
from qmedr_qiskit.signal.phases import qsvt_phases
from qmedr_qiskit.signal.polynomials import MAX_DEGREE

STEP = "components"

MAX_SHOTS = 30_000_000
"""For one component."""

# Shares of the precision.
_SHOT_NOISE = 0.75
_LEAK = 0.1
_FACTOR_ERROR = 0.1
_LIFT_ERROR = 0.05

_PHASE_ERROR = 1e-8  # of a filter, whose own leak is far larger
_ROUGH = 0.12  # the error of a rough vector; its root mean square is half of that
_ROUGH_LEAK = 0.05
ROUGH_ERRORS = _ROUGH_LEAK, _ROUGH / 4
"""The leak of the short filter, and the error of its B's singular vectors."""

_SIGN_SHOTS = 2_000_000  # the most that is spent on telling which entry is the largest
_ENTRY_DEVIATIONS = 3.5
_EQUAL_DEVIATIONS = 2.5
BATCH = 1024
_LEAST_SUCCESS = 1e-4
_TRIAL_HITS = 20
_BATCHES = 4


class Sieve(NamedTuple):
    """A filter's gate, and the share of a wanted eigenvector's amplitude that passes it."""

    gate: BlockEncoding
    gain: float


class Component(NamedTuple):
    """A measured unit vector, in the circuits' coordinates.

    Attributes:
        error: Its standard error in any direction at right angles to it.
        signed: Whether it is known which of its entries is the largest.
        layout: The circuit that read it.
    """

    vector: Floats
    error: float
    signed: bool
    layout: Layout


def filter_gate(B: ProjectedUnitary, size: int, fitted: Filter, phase: float) -> Sieve:
    """The QSVT circuit of a filter. Its label tells one filter from another in a stored run."""
    phases, error = qsvt_phases(fitted.series, _PHASE_ERROR)
    label = f"filter(θ={phase:.2f}, degree {fitted.degree})"
    return Sieve(EvenPolynomial(B, phases, size, 1.0, error, label), fitted.gain)


def sieve(matrix: Matrix, levels: Levels, group: list[int], leak: float, error: float) -> Sieve:
    """The filter for one group, on a B whose singular vectors are right to within `error`."""
    others, kept = levels.others(group), levels.phases[group]
    if not len(others):
        return Sieve(Identity(matrix.size), 1.0)
    singular = np.cos(others / 2)
    gap = np.abs(singular.ravel() - np.cos(kept / 2)[:, None]).min()
    factor = matrix.factor(error * gap)
    shut = 2 * np.arccos(np.clip(singular + np.array([1, -1]) * factor.error, 0, 1))
    fitted = fitted_filter(kept, shut, leak, MAX_DEGREE)
    if fitted is None:
        raise ValueError(
            f"The lean recipe's filter for component {group[0] + 1} would have a degree above "
            f"{MAX_DEGREE:,}, as other eigenvalues are so near. Standardise the features, ask for "
            "a coarser precision, or use the default recipe."
        )
    return filter_gate(factor.gate, matrix.size, fitted, float(kept.mean()))


def lifted(gate: BlockEncoding, lift: BlockEncoding | None) -> BlockEncoding:
    """A filter, and then the lift."""
    return gate if lift is None else HeraldedProduct(lift, gate, f"{lift.label}·{gate.label}")


def from_mixture(matrix: Matrix, gate: BlockEncoding, name: str) -> Layout:
    """`gate` on the mixture of all eigenvectors."""
    layout, feature = matrix.mixture(name)
    layout.append(gate, feature, layout.add("work", gate.num_ancillas))
    return layout


def from_vector(vector: Floats, gate: BlockEncoding, name: str) -> Layout:
    """`gate` on a vector that has been measured before."""
    layout = Layout(name)
    feature = layout.add("feature", gate.num_system)
    layout.append(RowStates.of(vector).labelled("anchor"), feature)
    layout.append(gate, feature, layout.add("work", gate.num_ancillas))
    return layout


def passing_shots(task: Task, precision: float) -> int:
    """How many successful shots keep a whole column of Y within its share of `precision`.

    With n of them, the vector's error is normal with deviation 1/(2√n) in every direction.
    """
    chance = task.failure_probability / (2 * task.n_components)
    every_row = stats.norm.isf(chance / (2 * task.n_samples))
    every_direction = stats.chi.isf(chance, max(task.rank - 1, 1))
    return math.ceil((min(every_row, every_direction) / (2 * _SHOT_NOISE * precision)) ** 2)


def rough_shots(matrix: Matrix, rank: int, success: float) -> int:
    """The shots of each of the `pair_tests`, for a state of this rank and chance of success."""
    size = 1 << matrix.num_system
    return whole_batches(rank * (rank + size) / _ROUGH**2 / success)


def fine_errors(matrix: Matrix, precision: float) -> tuple[float, float, float]:
    """The leak of the sharp filter, the error of its B's singular vectors, and the lift's error."""
    error = precision / matrix.conditioning
    return min(_LEAK * error / _ROUGH, _ROUGH_LEAK), _FACTOR_ERROR * error, _LIFT_ERROR * error


def check_shots(shots: float, precision: float) -> None:
    """Refuse a read-out that would take this many shots for one component."""
    if shots > MAX_SHOTS:
        enough = 1.1 * precision * math.sqrt(shots / MAX_SHOTS)
        advice = f"Ask for a precision of {enough:.2g} or more, or use" if enough < 1 else "Use"
        raise ValueError(
            f"At precision={precision:g} the lean recipe would take {shots:.2g} shots for one "
            f"component, past its limit of {MAX_SHOTS:,}. {advice} the default recipe."
        )


def rough_vectors(
    matrix: Matrix, levels: Levels, group: list[int], runner: Runner
) -> tuple[Floats, NDArray[np.int64]]:
    """An orthonormal basis of the group's eigenspace, roughly, and a large entry of each vector."""
    gate, gain = sieve(matrix, levels, group, *ROUGH_ERRORS)
    success = gain**2 * len(group) / matrix.count
    prepare, name = partial(from_mixture, matrix, gate), f"w{group[0] + 1}"
    state, _ = _rough_state(matrix, prepare, name, len(group), success, runner)
    return tomography.dominant(state, len(group))


def _rough_state(
    matrix: Matrix,
    prepare: tomography.Preparation,
    name: str,
    rank: int,
    success: float,
    runner: Runner,
) -> tuple[Floats, float]:
    """The density matrix of a state of this rank, and how often its preparation succeeded."""
    size = 1 << matrix.num_system
    shots = min(rough_shots(matrix, rank, success), MAX_SHOTS // size)
    layouts = tomography.pair_tests(prepare, name, matrix.num_system)
    measured = runner.run(STEP, [(layout.circuit(), shots) for layout in layouts])
    tallies = np.array([tomography.passed(one, size) for one in measured])
    state = tomography.density_matrix(tallies)[: matrix.size, : matrix.size]
    return state, float(tallies.sum() / (size * shots))


def measure_components(
    matrix: Matrix, task: Task, levels: Levels, runner: Runner
) -> list[Component]:
    """Each of the first m components, to the task's precision."""
    components: list[Component] = []
    for group in levels.groups:
        runner.progress("read-out", len(components), task.n_components)
        anchors, _ = rough_vectors(matrix, levels, group, runner)
        for position, anchor in zip(group, anchors, strict=True):
            if position < task.n_components:
                reader = _Reader(matrix, task, levels, group, anchor, f"v{position + 1}", runner)
                components.append(reader.component())
    runner.progress("read-out", task.n_components, task.n_components)
    return components


@dataclass(frozen=True, eq=False)
class _Reader:
    """Reads the component that one rough eigenvector, the `anchor`, leads to."""

    matrix: Matrix
    task: Task
    levels: Levels
    group: list[int]
    anchor: Floats
    name: str
    runner: Runner

    def component(self) -> Component:
        """At the task's precision, and more finely while two entries could be the largest."""
        precision = self.task.precision
        gate, success = self._state(precision)
        guess = self.anchor
        # Below this angle, the lift leaves the rough eigenvector a good enough guess.
        if self.matrix.conditioning - 1 > 0.5 / math.sqrt(1 << self.matrix.num_system):
            prepare = partial(from_vector, self.anchor, gate)
            success = self._success(gate, success)
            check_shots(passing_shots(self.task, precision) / success, precision)
            state, success = _rough_state(self.matrix, prepare, self.name, 1, success, self.runner)
            guess = tomography.dominant(state, 1)[0][0]
        while True:
            vector, error, layout, success = self._read(gate, guess, precision, success)
            entries = self.matrix.basis @ vector
            margin = _ENTRY_DEVIATIONS * error + (1 - _SHOT_NOISE) * precision
            behind = (np.abs(entries).max() - np.abs(entries)) / math.sqrt(2)
            rivals = entries[behind <= margin]
            signed = len(self.group) > 1 or rivals.min() > 0 or rivals.max() < 0
            finer = precision * math.sqrt(
                max(passing_shots(self.task, precision) / success / _SIGN_SHOTS, 1 / 16)
            )
            if signed or finer > 0.7 * precision:
                # Of entries that shot noise leaves equal, the first decides, as it does for MEDR.
                lead = entries[behind <= _EQUAL_DEVIATIONS * error][0]
                return Component(vector * np.sign(lead), error, signed, layout)
            guess, precision = vector, finer
            gate, _ = self._state(precision)

    def _state(self, precision: float) -> tuple[BlockEncoding, float]:
        """The filter and the lift for this precision, and the most that they let through."""
        leak, error, lift_error = fine_errors(self.matrix, precision)
        gate, gain = sieve(self.matrix, self.levels, self.group, leak, error)
        return lifted(gate, self.matrix.lift(lift_error)), gain**2

    def _success(self, gate: BlockEncoding, most: float) -> float:
        """Roughly how often a strong lift succeeds, which depends on the vector."""
        layout = from_vector(self.anchor, gate, f"{self.name}_trial")
        layout.measure(work=layout.registers["work"])
        shots = whole_batches(_TRIAL_HITS / max(most / self.matrix.conditioning**2, _LEAST_SUCCESS))
        hits = np.count_nonzero(self.runner.once(STEP, layout.circuit(), shots)["work"] == 0)
        if hits < _LEAST_SUCCESS * shots:
            raise ValueError(
                f"Fewer than 1 in {1 / _LEAST_SUCCESS:,.0f} shots get through the lean recipe's "
                f"lift to {self.name}, as both S1 and S2 are large. Lower strength, take "
                "scaling='joint', or use the default recipe."
            )
        return max(int(hits), 1) / shots

    def _read(
        self, gate: BlockEncoding, guess: Floats, precision: float, success: float
    ) -> tuple[Floats, float, Layout, float]:
        """The vector, its standard error, its circuit, and how often that succeeded."""
        flattening, size = tomography.Flattening(guess), 1 << self.matrix.num_system
        layout = flattening.test(from_vector(self.anchor, gate, self.name))
        needed = max(passing_shots(self.task, precision), round(size / _ROUGH**2))
        tally, spent = np.zeros(size, dtype=np.int64), 0
        for _ in range(_BATCHES):
            success = max(success, _LEAST_SUCCESS)
            check_shots(needed / success, precision)
            shots = whole_batches(1.03 * (needed - tally.sum()) / success)
            tally += tomography.passed(self.runner.once(STEP, layout.circuit(), shots), size)
            spent += shots
            success = float(tally.sum() / spent)
            if tally.sum() >= needed:
                break
        else:
            raise RuntimeError(
                "Too few shots passed the lean recipe's filter. The sampler is too noisy for its "
                "circuits: give a device as the backend, which gets shallower ones."
            )
        vector = flattening.state(tally)[: self.matrix.size]
        return vector / np.linalg.norm(vector), 0.5 / math.sqrt(tally.sum()), layout, success


def whole_batches(shots: float) -> int:
    """`shots`, rounded up so that rounding error does not change a stored run's circuits."""
    return BATCH * math.ceil(shots / BATCH)
