"""The default recipe and the paper's: registers sized for the promise, and a coherent read-out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray
from qiskit.primitives import BaseSamplerV2

from qmedr_qiskit.algorithm.forecast import typical_digital_circuit
from qmedr_qiskit.algorithm.meter import estimation_window
from qmedr_qiskit.algorithm.operators import Operators
from qmedr_qiskit.algorithm.pipeline import FinishedRun, reduce
from qmedr_qiskit.algorithm.recipe import Recipe
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.algorithm.search import SearchGivenUp, find_spectrum
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.backends import AerSampler, EmulatorSampler, GateSampler
from qmedr_qiskit.backends.aer import check_amplitudes
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.problem import Settings
from qmedr_qiskit.recipes.base import Fit, Outgrown, Procedure, Request
from qmedr_qiskit.recipes.forecasting import forecast_resources
from qmedr_qiskit.recipes.inputs import Inputs
from qmedr_qiskit.resources import Resources, Shape

MAX_VALUES = 1_000_000
"""The limit on n_components times the samples or the features: each such value is measured."""

QUICK_SEARCH_BITS = 16
HANDED_OVER = (
    f"The search outgrew a clock of {QUICK_SEARCH_BITS} qubits on Aer, so 'auto' began again on "
    "the emulator. Only that run is counted."
)

_QUICK_CELLS = 512
_QUICK_FEATURES = 16


class Coherent(Procedure):
    """Phase estimation on one long clock, and amplitude estimation of every value of Y."""

    def automatic_backend(self, request: Request) -> str:
        """Aer where it takes seconds, and otherwise the emulator."""
        small = _values(request) <= _QUICK_CELLS and request.samples.X.shape[1] <= _QUICK_FEATURES
        short_clocks = (
            request.precision >= 0.01
            and request.settings.strength <= 2
            and not request.quantum_graph
        )
        return "aer" if small and short_clocks and self.choices == Recipe() else "emulator"

    def checked(self, request: Request, sampler: BaseSamplerV2, seed: int) -> BaseSamplerV2:
        if (values := _values(request)) > MAX_VALUES:
            raise ValueError(
                f"The read-out would measure {values:,} values, and the limit is {MAX_VALUES:,}. "
                "Use fewer components, or fit on fewer samples and transform the rest."
            )
        if isinstance(sampler, AerSampler):
            check_amplitudes(values, estimation_window(request.precision / 4).bits)
        return sampler

    def fit(
        self, request: Request, inputs: Inputs, runner: Runner, rng: np.random.Generator
    ) -> Fit:
        run = _run(request.task(inputs), inputs.operators, runner, rng)
        if request.automatic and isinstance(runner.sampler, AerSampler):
            run.give_up_past = QUICK_SEARCH_BITS
        if isinstance(runner.sampler, GateSampler):  # better now than after an hour of search
            runner.sampler.check(typical_digital_circuit(run, gap=0.5))
        try:
            finished = reduce(run)
        except SearchGivenUp:
            raise Outgrown(HANDED_OVER, "emulator") from None
        run.runner = Runner(None)  # a sampler may hold credentials, so the fit does not keep it
        return Fit(finished.reduction, run.task, run.operators, tuple(finished.trace), finished)

    def stage(self, fit: Fit, name: str, runner: Runner, rng: np.random.Generator) -> Layout:
        if name != "analog":
            return super().stage(fit, name, runner, rng)
        with _resumed(fit, runner, rng) as finished:
            return finished.analog.layout()

    def analog_state(
        self, fit: Fit, runner: Runner, rng: np.random.Generator
    ) -> NDArray[np.float64]:
        with _resumed(fit, runner, rng) as finished:
            return finished.analog.amplitudes(finished.run)

    def sample_spectrum(
        self, fit: Fit, shots: int, runner: Runner, rng: np.random.Generator
    ) -> NDArray[np.float64]:
        with _resumed(fit, runner, rng) as finished:
            return finished.sample_spectrum(shots)

    def forecast(
        self,
        shape: Shape,
        settings: Settings,
        precision: float,
        failure_probability: float,
        rotation_error: float | None,
    ) -> Resources:
        arguments = shape, settings, precision, failure_probability, rotation_error
        if self.choices != Recipe():
            return super().forecast(*arguments)
        return forecast_resources(*arguments)


def _values(request: Request) -> int:
    return max(request.samples.X.shape) * int(request.settings.n_components)


def _run(task: Task, operators: Operators, runner: Runner, rng: np.random.Generator) -> Run:
    limit = getattr(runner.sampler, "max_search_bits", EmulatorSampler.max_search_bits)
    return Run(task, operators, runner, rng, limit)


@contextmanager
def _resumed(fit: Fit, runner: Runner, rng: np.random.Generator) -> Iterator[FinishedRun]:
    """The fit, able to run circuits again. One that was stored repeats step 2 first."""
    if fit.progress is None:
        assert fit.task is not None
        assert fit.operators is not None
        run = _run(fit.task, fit.operators, runner, rng)
        spectrum, trace = find_spectrum(run)
        fit.progress = FinishedRun(run, spectrum, fit.reduction, trace)
    fit.progress.run.runner = runner
    try:
        yield fit.progress
    finally:
        fit.progress.run.runner = Runner(None)
