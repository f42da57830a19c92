"""The three steps, one after another."""

from __future__ import annotations

from typing import NamedTuple

from qmedr_qiskit.algorithm.analog import Analog, calibrate
from qmedr_qiskit.algorithm.meter import Floats
from qmedr_qiskit.algorithm.result import Reduction
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.scan import Scan
from qmedr_qiskit.algorithm.search import Trial, find_spectrum
from qmedr_qiskit.algorithm.signed import read_signed
from qmedr_qiskit.algorithm.spectrum import Spectrum
from qmedr_qiskit.algorithm.squared import read_squared

_READOUTS = {"signed": read_signed, "squared": read_squared}

_SINGULAR = (
    "The dilation gives singular values and right singular vectors of exp(-S2) exp(S1), "
    "not its eigenvalues and eigenvectors."
)


class Outcome(NamedTuple):
    """A run's result, the spectrum that it rests on, and the trials of its search."""

    reduction: Reduction
    spectrum: Spectrum
    trace: tuple[Trial, ...]


def reduce(run: Run) -> Outcome:
    """The paper's algorithm.

    Step 1 block-encodes the matrix exponentials. It is `run.operators`, which builds them to
    whatever accuracy the later steps ask for. Step 2 finds the first m eigenvalues, and step 3
    reads the components and the embedding.
    """
    spectrum, trace, search_round = find_spectrum(run)
    reduction = _READOUTS[run.operators.recipe.readout](spectrum.run, spectrum)

    reduction.ties = spectrum.ties
    reduction.doubts += spectrum.doubts()
    reduction.stages.update(spectrum=_within_span(spectrum).layout, search=search_round)
    if run.form.least is not None:
        reduction.notes.append(_SINGULAR)
    return Outcome(reduction, spectrum, tuple(trace))


def analog_circuit(spectrum: Spectrum, reduction: Reduction) -> Analog:
    """Run the circuits that calibrate the analog state."""
    return calibrate(spectrum.run, spectrum, reduction.components)


def sample_spectrum(spectrum: Spectrum, shots: int) -> Floats:
    """The eigenvalues that shots of the spectrum circuit read, inside the row span."""
    scan = _within_span(spectrum)
    measured = spectrum.run.runner.once("spectrum", scan.layout.circuit(), shots)
    phases = scan.dial.phase(measured["eigenvalue"][scan.hits(measured, 0, scan.size)])
    return scan.evolution.eigenvalue(phases)


def _within_span(spectrum: Spectrum) -> Scan:
    """The whole spectrum passes the null space, so it is projected even if the search was not."""
    return spectrum.run.projecting(True).scan(spectrum.bits)
