"""The analog state sum_ij y_ij |i>|j> / ||Y||_F of the paper's Appendix D."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from qmedr_qiskit.algorithm.meter import Floats, amplified, refined
from qmedr_qiskit.algorithm.run import VECTOR_ERROR, Run
from qmedr_qiskit.algorithm.spectrum import Spectrum
from qmedr_qiskit.algorithm.tapers import clock_bits
from qmedr_qiskit.gates.amplification import GroverIterate
from qmedr_qiskit.gates.analog import AnalogState
from qmedr_qiskit.gates.base import Repeat
from qmedr_qiskit.gates.inner_products import HadamardTest
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.oracles import RowOracle
from qmedr_qiskit.gates.states import BasisStates, StateFamily
from qmedr_qiskit.gates.transformed import Transformed

STEP = "analog state"


@dataclass(frozen=True, eq=False)
class Analog:
    """The calibrated gate, and the Grover iterations that make its success certain."""

    state: AnalogState
    rounds: int

    def layout(self) -> Layout:
        """The analog circuit. Every register but `sample` and `component` ends as 0."""
        layout = Layout("analog")
        for name, width in self.state.widths.items():
            layout.add(name, width)
        everything = range(layout.num_qubits)
        layout.append(self.state, everything)
        if self.rounds:
            layout.append(Repeat(GroverIterate.of(self.state), self.rounds), everything)
        layout.measure(sample=layout.registers["sample"], component=layout.registers["component"])
        return layout

    def amplitudes(self, run: Run) -> Floats:
        """The (N, m) amplitudes where all other registers are 0, signs included."""
        task, side = run.task, 1 << self.state.widths["sample"]
        cells = (np.arange(task.n_samples) + side * np.arange(task.n_components)[:, None]).ravel()
        test = HadamardTest(
            BasisStates(self.state.num_state, cells), amplified(self.state, self.rounds)
        )
        tolerance = 2 * task.precision / math.sqrt(len(cells))
        measured = run.meter.overlaps(STEP, test, (len(cells), 1), tolerance)
        return measured.reshape(task.n_components, -1).T


def calibrate(run: Run, spectrum: Spectrum, Y: Floats) -> Analog:
    """Measure each anchor's overlap, for the controlled rotations, and then the success amplitude.

    `Y` is the signed embedding that the run measured. It names a good anchor for each component,
    and one entry of each column is the yardstick for that column's factor.
    """
    if spectrum.ties:
        raise ValueError(
            f"Eigenvalue {spectrum.ties[0][0] + 1} is repeated, and U_λ cannot send one eigenvalue "
            "to two components, so there is no analog state. Ask for fewer components."
        )
    task, meter, columns = run.task, run.meter, np.arange(run.task.n_components)
    build = _Builder(run, spectrum, Y)
    plain, samples = build(np.ones(len(columns))), np.abs(Y).argmax(axis=0)
    yardsticks = BasisStates(plain.num_state, samples + (columns << plain.widths["sample"]))
    test = HadamardTest(yardsticks, plain)
    measured = refined(
        lambda t: meter.overlaps(STEP, test, (len(columns), 1), t)[0], task.precision
    )
    overlaps = measured / Y[samples, columns]
    weights = np.abs(overlaps).min() / overlaps

    # Turning the rotations down a little makes a whole number of iterations exact.
    amplitude = min(meter.relative_norms(STEP, build(weights), 1, task.precision / 2)[0], 1.0)
    rounds = math.ceil(math.pi / 4 / math.asin(amplitude) - 0.5)
    return Analog(build(weights * min(1, math.sin(math.pi / (4 * rounds + 2)) / amplitude)), rounds)


class _Builder:
    """The gate, for any controlled rotations."""

    def __init__(self, run: Run, spectrum: Spectrum, Y: Floats) -> None:
        task = run.task
        operator = spectrum.operator(VECTOR_ERROR * task.precision, spectrum.bits)
        self.norms, self.evolution = task.data.norms, operator.evolution
        self.rows: StateFamily = task.data.rows
        if operator.form.lift is not None:
            self.rows = Transformed(self.rows, operator.form.lift)

        # A band reaches halfway to the nearest eigenvalue, and holds all but a little of its own.
        apart = 2 * run.taper.tail_bins(VECTOR_ERROR * task.precision) + 2
        scan = run.scan(max(spectrum.bits, clock_bits(spectrum.gap, apart)))
        halfway = 0.49 * spectrum.gap
        centres = spectrum.centres(spectrum.bits)
        self.bands = [scan.outcomes(*scan.places((c - halfway, c + halfway))) for c in centres]
        self.bands = [(low, high - 1) for low, high in self.bands]
        self.window = scan.dial.window

        # Short rows are left out, as their measured direction is mostly noise.
        alignment = np.abs(Y) / np.maximum(task.row_norms, 10 * task.precision)[:, None]
        self.anchors = RowOracle.of(task.data.rows.rows()[alignment.argmax(axis=0)])

    def __call__(self, weights: Floats) -> AnalogState:
        anchors = self.anchors.labelled("U_x")
        return AnalogState(
            self.norms, self.rows, self.evolution, self.window, self.bands, anchors, weights
        )
