"""The three steps, one after another."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qmedr_qiskit.algorithm.analog import Analog, calibrate
from qmedr_qiskit.algorithm.meter import Floats
from qmedr_qiskit.algorithm.result import Reduction
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.search import Trial, find_spectrum
from qmedr_qiskit.algorithm.signed import read_signed
from qmedr_qiskit.algorithm.spectrum import Spectrum
from qmedr_qiskit.algorithm.squared import read_squared

_READOUTS = {"signed": read_signed, "squared": read_squared}


@dataclass(eq=False)
class FinishedRun:
    """A run's result, with what it takes to go on to the analog state."""

    run: Run
    spectrum: Spectrum
    reduction: Reduction
    trace: list[Trial]

    @cached_property
    def analog(self) -> Analog:
        """The analog circuit. Asking for it the first time runs the circuits that calibrate it."""
        Y, task = self.reduction.embedding, self.run.task
        if self.reduction.magnitudes:
            rows = task.data.rows.rows()[:, : task.n_features]
            Y = Y * np.sign(rows @ self.reduction.components.T)
        return calibrate(self.run, self.spectrum, Y)

    def sample_spectrum(self, shots: int) -> Floats:
        """The eigenvalues that shots of the spectrum circuit read, inside the row span."""
        scan = self.run.scan(self.spectrum.bits)
        measured = self.run.runner.once("spectrum", scan.layout.circuit(), shots)
        phases = scan.dial.phase(measured["eigenvalue"][scan.hits(measured, 0, scan.size)])
        return scan.evolution.eigenvalue(phases)


def reduce(run: Run) -> FinishedRun:
    """Find the eigenvalues, and read the components and the embedding."""
    spectrum, trace = find_spectrum(run)
    reduction = _READOUTS[run.operators.recipe.readout](run, spectrum)
    reduction.ties = spectrum.ties
    reduction.stages["spectrum"] = run.scan(spectrum.bits).layout
    if run.form.least is not None:
        reduction.notes.append(
            "The dilation gives singular values and right singular vectors of exp(-S2) exp(S1), "
            "not its eigenvalues and eigenvectors."
        )
    return FinishedRun(run, spectrum, reduction, trace)
