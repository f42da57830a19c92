"""Step 3 with signs: each component is prepared as a state, and compared with every sample.

The state is E P_j a_j: an anchor, filtered to its eigenspace and lifted. Of the precision, the
estimation takes 0.5, the state's measured norm 0.15, rounding 0.15, leakage 0.1 and the operator
0.1.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qmedr_qiskit.algorithm.anchors import Anchors, Integers, choose_anchors, filtered_anchors
from qmedr_qiskit.algorithm.digital import Registers, bits_for_step, read_embedding, signed_layout
from qmedr_qiskit.algorithm.meter import Floats, amplified, estimation_window
from qmedr_qiskit.algorithm.result import Reduction
from qmedr_qiskit.algorithm.run import VECTOR_ERROR, Run
from qmedr_qiskit.algorithm.spectrum import Spectrum
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.gates.inner_products import HadamardTest
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.states import BasisStates, StateFamily
from qmedr_qiskit.gates.transformed import Transformed

STEP = "components"
NORM_ERROR = 0.15

_ESTIMATION_ERROR = 0.5
_ROUNDING_ERROR = 0.15
_LEAK = 0.1
_SIGN_ROUNDS = 3


def read_signed(run: Run, spectrum: Spectrum) -> Reduction:
    """Measure the components and the digital state."""
    task, meter, m = run.task, run.meter, run.task.n_components
    run.runner.progress("read-out", 0, 3)
    anchors, weakest = choose_anchors(run, spectrum)
    family = component_states(run, spectrum, anchors, weakest, task.precision)
    rounds = meter.amplification(STEP, family, m)
    states = amplified(family, rounds)
    norms = meter.relative_norms(STEP, states, m, NORM_ERROR * task.precision)

    run.runner.progress("read-out", 1, 3)
    tolerance = entry_tolerance(task)
    components = meter.entries(STEP, states, (task.n_features, m), tolerance * norms.min())
    components /= np.linalg.norm(components, axis=1, keepdims=True)

    def finer_states(columns: Integers, precision: float) -> StateFamily:
        finer = component_states(run, spectrum, anchors.taken(columns), weakest, precision)
        return amplified(finer, rounds)

    signs, notes = _signs(run, finer_states, components, norms)

    run.runner.progress("read-out", 2, 3)
    layout = digital_state(task, states, signs * norms)
    embedding = read_embedding(meter, task, layout)
    run.runner.progress("read-out", 3, 3)
    components *= signs[:, None] / np.linalg.norm(components, axis=1, keepdims=True)
    return Reduction(
        spectrum.eigenvalues(), components, embedding, notes=notes, stages={"digital": layout}
    )


def component_states(
    run: Run, spectrum: Spectrum, anchors: Anchors, weakest: float, precision: float
) -> StateFamily:
    """|j> -> a multiple of anchor j's component, with its share of `precision` as its error.

    `weakest` is the least norm that the filter leaves of an anchor.
    """
    leak, error = _LEAK * precision * weakest / run.form.conditioning, VECTOR_ERROR * precision
    family = filtered_anchors(run, spectrum, anchors, leak, error)
    lift = spectrum.operator(error, spectrum.bits).form.lift
    return (family if lift is None else Transformed(family, lift)).labelled("v_j")


def digital_state(task: Task, states: StateFamily, norms: Floats) -> Layout:
    """The digital circuit, for states that are the components times `norms`."""
    window = estimation_window(_ESTIMATION_ERROR * task.precision * np.abs(norms).min())
    bits = bits_for_step(_ROUNDING_ERROR * task.precision)
    test = HadamardTest(task.data.rows, states)
    return signed_layout(task, test, 1 / norms, Registers(window, bits + 1, bits))


def entry_tolerance(task: Task) -> float:
    """The error of one entry of a component. It shrinks with M, as the entries do."""
    return task.precision * min(0.5, 4 / math.sqrt(task.n_features))


def _signs(
    run: Run,
    finer_states: Callable[[Integers, float], StateFamily],
    components: Floats,
    norms: Floats,
) -> tuple[Floats, list[str]]:
    """The sign of each component's largest entry.

    Where entries of both signs could be the largest, they are measured again ten times as finely,
    and updated in `components`. If they still tie, the first one decides.
    """
    precision = run.task.precision
    error = entry_tolerance(run.task) + (_LEAK + VECTOR_ERROR) * precision
    rivals = _near_largest(np.abs(components), error)
    for _ in range(_SIGN_ROUNDS):
        columns = _undecided(components, rivals)
        tolerance = precision / 20 * norms.min()
        if not len(columns) or estimation_window(tolerance).bits > run.search_limit + 2:
            break
        precision /= 10
        features = np.flatnonzero(rivals[columns].any(axis=0))
        states = finer_states(columns, precision)
        test = HadamardTest(BasisStates(states.num_state, features), states)
        measured = run.meter.overlaps(STEP, test, (len(features), len(columns)), tolerance)
        cells = np.ix_(columns, features)
        # The finer filter has a slightly different gain, so the size comes from the first reading.
        old = components[cells]
        measured *= (np.abs(old).max(axis=1) / np.abs(measured).max(axis=1))[:, None]
        components[cells] = np.where(rivals[cells], measured, old)
        rivals[columns] &= _near_largest(np.abs(components * rivals)[columns], 0.7 * precision)
    notes = [
        f"Component {j + 1} has two largest entries of opposite sign that could not be told apart, "
        "so the first was made positive."
        for j in _undecided(components, rivals)
    ]
    return np.sign(components[np.arange(len(components)), rivals.argmax(axis=1)]), notes


def _near_largest(magnitudes: Floats, error: float) -> NDArray[np.bool_]:
    return magnitudes >= magnitudes.max(axis=1, keepdims=True) - 2 * error


def _undecided(components: Floats, rivals: NDArray[np.bool_]) -> Integers:
    positive, negative = (rivals & (components > 0)), (rivals & (components < 0))
    return np.flatnonzero(positive.any(axis=1) & negative.any(axis=1))
