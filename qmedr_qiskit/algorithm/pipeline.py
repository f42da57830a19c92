"""The three steps, one after another."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from qmedr_qiskit.algorithm.eigenvalues.circuits import SearchCircuits, search_circuits
from qmedr_qiskit.algorithm.eigenvalues.search import Found, Trial, find_spectrum
from qmedr_qiskit.algorithm.eigenvalues.spectrum import MeasuredSpectrum
from qmedr_qiskit.algorithm.estimation import Floats
from qmedr_qiskit.algorithm.readout.analog import Analog, calibrate
from qmedr_qiskit.algorithm.readout.signed import read_signed
from qmedr_qiskit.algorithm.readout.squared import read_squared
from qmedr_qiskit.algorithm.result import Reduction
from qmedr_qiskit.algorithm.setup import Setup

_READOUTS = {"signed": read_signed, "squared": read_squared}

_SINGULAR = (
    "The dilation gives singular values and right singular vectors of exp(-S2) exp(S1), "
    "not its eigenvalues and eigenvectors."
)


class Outcome(NamedTuple):
    """A run's result, the spectrum that it rests on, and the trials of its search."""

    reduction: Reduction
    spectrum: MeasuredSpectrum
    trace: tuple[Trial, ...]


def reduce(setup: Setup) -> Outcome:
    """The paper's algorithm."""
    # Step 1: `setup.operators` block-encodes the exponentials, as accurately as a later step asks.

    # Step 2: the first m eigenvalues, by phase estimation and minimum finding.
    found = find_spectrum(setup)

    # Step 3: the components, and their inner products with the samples.
    reduction = _READOUTS[setup.operators.recipe.readout](found.spectrum)

    return Outcome(_with_search(reduction, found), found.spectrum, tuple(found.trace))


def _with_search(reduction: Reduction, found: Found) -> Reduction:
    """Step 3's result, with what step 2 has to say of it."""
    spectrum = found.spectrum
    return replace(
        reduction,
        ties=spectrum.ties,
        doubts=reduction.doubts + spectrum.doubts(),
        notes=reduction.notes + [_SINGULAR] * (spectrum.setup.form.least is not None),
        stages=reduction.stages
        | {"spectrum": _within_span(spectrum).layout, "search": found.example},
    )


def analog_circuit(spectrum: MeasuredSpectrum, reduction: Reduction) -> Analog:
    """Run the circuits that calibrate the analog state."""
    return calibrate(spectrum.setup, spectrum, reduction.components)


def sample_spectrum(spectrum: MeasuredSpectrum, shots: int) -> Floats:
    """The eigenvalues that shots of the spectrum circuit read, inside the row span."""
    circuits = _within_span(spectrum)
    measured = spectrum.setup.runner.once("spectrum", circuits.layout.circuit(), shots)
    phases = circuits.grid.phase(measured["eigenvalue"][circuits.hits(measured, 0, circuits.size)])
    return circuits.evolution.eigenvalue(phases)


def _within_span(spectrum: MeasuredSpectrum) -> SearchCircuits:
    """The whole spectrum passes the null space, so it is projected even if the search was not."""
    return search_circuits(spectrum.setup.projecting(True), spectrum.bits)
