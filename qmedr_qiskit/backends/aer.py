"""Aer, on collapsed circuits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import NDArray

from qmedr_qiskit.backends.collapse import collapsed_estimation
from qmedr_qiskit.backends.emulator import EmulatorSampler
from qmedr_qiskit.backends.rules.readings import Readings, TabulatedReadings
from qmedr_qiskit.backends.rules.sampler import RuleSampler
from qmedr_qiskit.backends.simulator import default_simulator, simulate
from qmedr_qiskit.gates.phase_estimation import PhaseGrid

if TYPE_CHECKING:
    from qiskit_aer import AerSimulator

MAX_AMPLITUDES = 1 << 27
"""Branches times clock states in one collapsed circuit: about a minute, and 2 GB."""

QUICK_AMPLITUDES = 1 << 23
QUICK_CLOCK_BITS = 16

_PART_QUBITS = 19


class AerSampler(RuleSampler):
    """The `"aer"` backend: it collapses each circuit, and has Aer simulate what is left.

    To collapse is to replace large gates by what they do, as `Collapse` describes. That
    diagonalises the encoded matrix classically, and leaves a branch for each eigenphase. Branches
    do not interfere, so a large collapsed circuit runs as several independent parts. Shots are
    drawn from Aer's probabilities. A circuit with a gate that has no rule runs gate by gate.

    Args:
        simulator: Your own configured `AerSimulator`, such as one for a GPU or for MPI.
        seed: Makes the shots repeatable.
        n_jobs: How many joblib workers share the work. Results do not depend on it.

    Raises:
        ValueError: If `simulator` has a noise model.

    Example:
        >>> from qmedr_qiskit.gates import distance_estimation
        >>> circuit = distance_estimation([1.0, 2.0], [4.0, -2.0], precision=0.5)
        >>> counts = AerSampler(seed=0).run([circuit]).result()[0].data.value_bits.get_int_counts()
        >>> round(max(counts, key=counts.get) * circuit.metadata["unit"])
        25
    """

    name = "aer"
    max_search_bits = max_clock_bits = 18
    _how = (
        "Aer ran collapsed circuits. Block-encodings were replaced by their blocks, derived from "
        "the gates' own angles, and the walk's rule diagonalises H's block classically. Aer "
        "simulated the windows, controlled powers and Fourier transforms, and shots were drawn "
        "from Aer's probabilities. Grover iterations were applied in their two-dimensional "
        "subspace, and arithmetic on the drawn bit strings."
    )

    def __init__(
        self,
        simulator: AerSimulator | None = None,
        *,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(seed=seed, n_jobs=n_jobs)
        if simulator is not None and simulator.options.noise_model is not None:
            raise ValueError(
                "A collapsed circuit does not have the gates that a noise model acts on. Pass a "
                "noiseless AerSimulator, or a fake device's name to run with noise."
            )
        self.simulator = simulator

    def _readings(self, grid: PhaseGrid, phases: NDArray[np.float64]) -> Readings:
        check_amplitudes(len(phases), grid.window.bits)
        self.simulator = self.simulator or default_simulator()
        size = 1 << max(1, _PART_QUBITS - grid.window.bits)
        parts = [phases[start : start + size] for start in range(0, len(phases), size)]
        run = Parallel(n_jobs=self.n_jobs if len(parts) > 1 else 1)
        tables = run(delayed(_outcome_table)(self.simulator, grid, part) for part in parts)
        return TabulatedReadings(np.concatenate(tables))


class OverBudget(Exception):
    """A circuit would keep Aer busy for more than a few seconds."""


class QuickAerSampler(AerSampler):
    """Aer for as long as each circuit takes seconds. Past that it raises `OverBudget`.

    It lets clocks grow as far as the emulator does, so that it never settles for a tie that the
    emulator would part.
    """

    max_search_bits = EmulatorSampler.max_search_bits
    max_clock_bits = EmulatorSampler.max_clock_bits

    def _readings(self, grid: PhaseGrid, phases: NDArray[np.float64]) -> Readings:
        bits = grid.window.bits
        if bits > QUICK_CLOCK_BITS or len(phases) << bits > QUICK_AMPLITUDES:
            raise OverBudget
        return super()._readings(grid, phases)


def check_amplitudes(branches: int, bits: int) -> None:
    """Refuse a collapsed circuit of this size before it is built."""
    if max(branches, 8) << bits > MAX_AMPLITUDES:
        raise ValueError(
            f"This problem is too large for the 'aer' backend: {branches:,} branches on a clock of "
            f"{bits} qubits are past its limit of {MAX_AMPLITUDES:,} amplitudes. Use the "
            "'emulator' backend, fewer samples or components, or a coarser precision."
        )


def _outcome_table(
    simulator: AerSimulator, grid: PhaseGrid, phases: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The probability of each outcome, for each of `phases`."""
    circuit = collapsed_estimation(grid, phases, np.ones(len(phases)))
    clock, branch = circuit.qregs
    circuit.save_probabilities([*clock[: grid.bits], *branch])
    joint = simulate(simulator, circuit, shots=1).data()["probabilities"]
    return np.asarray(joint).reshape(-1, 1 << grid.bits)[: len(phases)] * len(phases)
