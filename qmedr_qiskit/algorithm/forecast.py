"""What a run would spend, from the size of its gaps alone. No circuit is run.

The circuits are those of a real run with the signed read-out. What a run would measure is replaced
by typical values: evenly spaced eigenvalues, and eigenvectors with no special direction.
"""

from __future__ import annotations

import math
from collections import Counter
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from qmedr_qiskit.algorithm import anchors, digital, signed
from qmedr_qiskit.algorithm.meter import ROUGH, amplified, angle_circuit, rounds_within
from qmedr_qiskit.algorithm.minimum import Schedule, durr_hoyer
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.scan import Scan
from qmedr_qiskit.algorithm.spectrum import CENTRE_SHOTS, STEP, Level, Spectrum
from qmedr_qiskit.algorithm.tapers import clock_bits
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.gates.amplification import best_rounds
from qmedr_qiskit.gates.inner_products import HadamardTest
from qmedr_qiskit.gates.oracles import NormLookup
from qmedr_qiskit.gates.states import BasisStates, Heralded, StateFamily

_WALK_GAIN = 0.5  # a filter passes one of the two phases that a walk gives an eigenvalue
_BEST_SQUARE = 5.0  # over M: the largest squared entry among a few drawn in proportion to it


class BlankTask(Task):
    """A task whose oracles hold no data, so that its size takes no memory."""

    @classmethod
    def of(cls, shape: tuple[int, int], rank: int, condition: float, **goal: Any) -> Self:
        """The task for unit rows, with a mean singular value `condition` times the least."""
        alpha = math.sqrt(shape[0])
        return cls(
            data=DataFactor.blank(shape, alpha, "X"),
            row_norms=np.broadcast_to(1.0, shape[0]),
            unit=1.0,
            rank=rank,
            smallest_singular_value=alpha / math.sqrt(rank) / condition,
            **goal,
        )

    def norm_lookup(self, bits: int) -> NormLookup:
        return NormLookup(np.broadcast_to(np.int64(0), self.n_samples), bits)


class _TypicalSpectrum(Spectrum):
    """m eigenvalues near 1, `gap` apart. `clocks` are those that a run would centre them on."""

    def __init__(self, run: Run, gap: float) -> None:
        first, step = _phases(run, gap)
        centres = first + step * np.arange(run.task.n_components + 1)
        levels = [Level(c, (c, c), (c - step / 2, c + step / 2), c + step, 1) for c in centres[:-1]]
        bits = max(run.first_bits(), _separating_bits(run, gap))
        super().__init__(run, levels, centres[-1], bits)
        self.clocks = {self.bits}

    def centres(self, bits: int) -> NDArray[np.float64]:
        self.clocks.add(max(bits, self.bits))
        return np.array([level.centre for level in self.levels])


def _phases(run: Run, gap: float) -> tuple[float, float]:
    """The phase of the first eigenvalue, and the angle from one to the next."""
    phase, top = run.coarse.evolution.phase, min(1.0, run.form.norm)
    return phase(top), max(abs(phase(top) - phase(top - gap)), math.ulp(1.0))


def _separating_bits(run: Run, gap: float) -> int:
    return clock_bits(_phases(run, gap)[1], 2.5 * run.taper.half_band)


def typical_digital_circuit(run: Run, gap: float) -> QuantumCircuit:
    """The largest circuit of a run whose eigenvalues are `gap` apart."""
    states, norm = _component_states(run, _TypicalSpectrum(run, gap))
    return signed.digital_state(run.task, states, np.full(run.task.n_components, norm)).circuit()


def forecast(run: Run, gap: float) -> None:
    """Enter in the run's ledger what it would spend if its eigenvalues were `gap` apart."""
    if _separating_bits(run, gap) > run.max_bits:
        raise ValueError(
            f"At precision={run.task.precision:g}, eigenvalues {gap:g} apart cannot be told apart "
            "in double precision, and a run would treat them as equal. Give the gap between the "
            "groups of such eigenvalues, or a coarser precision."
        )
    spectrum = _TypicalSpectrum(run, gap)
    _book_search(run, spectrum)
    task, m = run.task, run.task.n_components

    def book(step: str, gate: Heralded, counts: tuple[int, int], tolerance: float) -> None:
        circuit, _ = angle_circuit(gate, counts, tolerance)
        run.runner.book(step, circuit, run.meter.shots(counts[0] * counts[1]))

    levels = np.repeat(np.arange(m), min(anchors.CANDIDATES, task.n_features))
    trial = anchors.trial_family(
        run, spectrum, anchors.Anchors.centred(np.zeros_like(levels), levels)
    )
    book(
        anchors.STEP, trial, (len(levels), 1), 2 * anchors.TRIAL_ERROR / math.sqrt(task.n_features)
    )

    states, norm = _component_states(run, spectrum)
    for tolerance in (ROUGH, ROUGH, signed.NORM_ERROR * task.precision * norm):
        book(signed.STEP, states, (m, 1), 2 * tolerance)
    entries = HadamardTest(BasisStates(task.num_system), states)
    book(signed.STEP, entries, (task.n_features, m), signed.entry_tolerance(task) * norm)
    circuit = signed.digital_state(task, states, np.full(m, norm)).circuit()
    run.runner.book(digital.STEP, circuit, run.meter.shots(task.n_samples * m))
    for bits in sorted(spectrum.clocks):
        run.runner.book(STEP, _peak(run.scan(bits)), CENTRE_SHOTS, m)


def _component_states(run: Run, spectrum: Spectrum) -> tuple[StateFamily, float]:
    """The amplified states of the components, and their typical norm."""
    task, lift = run.task, run.form.lift
    strength = _WALK_GAIN * min(0.9, math.sqrt(_BEST_SQUARE / task.n_features))
    chosen = anchors.Anchors.centred(np.zeros_like(spectrum.columns), spectrum.columns)
    family = signed.component_states(run, spectrum, chosen, strength, task.precision)
    amplitude = strength / (1 if lift is None else lift.alpha * math.sqrt(run.form.conditioning))
    rounds = rounds_within(1.2 * amplitude)  # the longest of several sets the limit
    return amplified(family, rounds), math.sin((2 * rounds + 1) * math.asin(0.8 * amplitude))


def _book_search(run: Run, spectrum: Spectrum) -> None:
    scan, m = run.scan(spectrum.bits), run.task.n_components
    band, searches = _band(scan), min(m + 1, run.task.rank)
    tries: Counter[int] = Counter()

    def trial(threshold: int, rounds: int) -> int | None:
        tries[rounds] += 1
        angle = (2 * rounds + 1) * math.asin(math.sqrt(threshold / scan.dimension))
        hit = threshold > 0 and run.rng.random() < math.sin(angle) ** 2
        return int(run.rng.integers(threshold)) if hit else None

    for found in range(searches):
        durr_hoyer(trial, run.task.rank - found, Schedule(scan.dimension, run.rng), 0)
    for rounds, times in tries.items():
        run.runner.book(STEP, scan.amplifying(*band, rounds), 1, times)
    run.runner.book(STEP, scan.counting(*band)[0], 1, searches)
    run.runner.book(STEP, _peak(scan), CENTRE_SHOTS, m)
    copying = _peak(run.scan(spectrum.bits, copy=True))
    run.runner.book(anchors.STEP, copying, 2 * anchors.CANDIDATES, m)


def _band(scan: Scan) -> tuple[int, int]:
    """Any interval of places will do, as all cost about the same to mark."""
    return scan.size // 3, scan.size // 2


def _peak(scan: Scan) -> QuantumCircuit:
    """The circuit that amplifies one eigenvalue."""
    return scan.amplifying(*_band(scan), best_rounds(1 / scan.dimension))
