"""Projecting on one eigenvector for each value of an index."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qmedr_qiskit.gates.base import Step, conjugated, qubits_for, wires
from qmedr_qiskit.gates.clock import WindowState, ramp
from qmedr_qiskit.gates.evolution import ControlledPowers, MatrixEvolution
from qmedr_qiskit.gates.multiplexer import padded
from qmedr_qiskit.gates.transformed import Transformation
from qmedr_qiskit.signal.windows import Window


class EigenFilter(Transformation):
    """|j>|v> -> |j> sum_t w_t^2 (exp(-i centres[j]) U)^t |v>, for the `evolution` U.

    The sum keeps the eigenvectors whose phase is near centres[j], and unlike phase estimation it
    leaves no register to uncompute. Its input has `num_system` qubits. Any further qubits of the
    evolution's system count as ancillas, and the clock comes last.
    """

    def __init__(
        self, evolution: MatrixEvolution, window: Window, centres: ArrayLike, num_system: int
    ) -> None:
        self.evolution, self.window = evolution, window
        self.centres = padded(np.asarray(centres, dtype=float))
        self.num_index, self.num_system = qubits_for(len(self.centres)), num_system
        self.num_ancillas = evolution.num_qubits - num_system + window.bits
        super().__init__(self.num_index + num_system + self.num_ancillas, "Π_j")

    def steps(self) -> Iterable[Step]:
        index, work, clock = wires(self.num_index, self.evolution.num_qubits, self.window.bits)
        powers = Step(ControlledPowers(self.evolution, len(clock)), [*clock, *work])
        taper = Step(WindowState(self.window), clock)
        return conjugated([taper], [*ramp(-self.centres, clock, index), powers])

    def transform(self, states: NDArray) -> NDArray:
        spectrum = self.evolution.spectrum
        offsets = (spectrum.phases - self.centres[:, None, None]) / self.window.bin_width
        return spectrum.filtered(spectrum.average(self.window.gain(offsets)), states)
