"""The quantum estimator."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from qiskit import QuantumCircuit
from sklearn.base import clone
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from qmedr_qiskit.algorithm.forecast import typical_digital_circuit
from qmedr_qiskit.algorithm.graph import quantum_neighbors
from qmedr_qiskit.algorithm.meter import Meter
from qmedr_qiskit.algorithm.pipeline import FinishedRun, reduce
from qmedr_qiskit.algorithm.recipe import Recipe, as_recipe
from qmedr_qiskit.algorithm.reconstruction import quantum_weights
from qmedr_qiskit.algorithm.run import Run
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.algorithm.search import SearchGivenUp
from qmedr_qiskit.algorithm.shallow import check_rank
from qmedr_qiskit.backends import AerSampler, EmulatorSampler, GateSampler
from qmedr_qiskit.estimators.base import BaseMEDR, warn_of_ties
from qmedr_qiskit.estimators.checks import check_arguments, check_readout
from qmedr_qiskit.estimators.costing import fitted_resources, forecast_resources
from qmedr_qiskit.estimators.devices import rehearse, require_device
from qmedr_qiskit.estimators.inputs import (
    Inputs,
    Matrix,
    hermitian_inputs,
    matrix_inputs,
    method_inputs,
)
from qmedr_qiskit.estimators.progress import ProgressCallback, progress_callback
from qmedr_qiskit.estimators.report import Report
from qmedr_qiskit.estimators.samplers import (
    HANDED_OVER,
    QUICK_SEARCH_BITS,
    advice_on_ties,
    automatic_backend,
    description_of,
    is_device,
    name_of,
    sampler_for,
)
from qmedr_qiskit.estimators.shallow import ERROR_BARS, ShallowRun, run_shallow, without_rules
from qmedr_qiskit.problem import Samples, Settings, build_problem
from qmedr_qiskit.resources import Resources, Shape

if TYPE_CHECKING:
    from qmedr_qiskit.backends.ibm import DeviceCheck, DeviceSampler

STAGES = ("spectrum", "digital", "analog")

Build = Callable[[Samples, Settings, Recipe, Runner, np.random.Generator], Inputs]


class QMEDR(BaseMEDR):
    """Matrix exponential dimensionality reduction by the paper's three steps, run as circuits.

    With probability at least 1 - `failure_probability`, every eigenvalue is within `precision` of
    `MEDR`'s, and every entry of the embedding within `precision` times the largest sample norm.
    The first arguments are those of `MEDR`.

    Args:
        backend: `"aer"`, `"emulator"`, `"aer-gates"`, an IBM or fake device's name, a `BackendV2`,
            an `AerSimulator` or a `BaseSamplerV2`. `"auto"` takes Aer for the default recipe with
            at most 16 features, at most 512 values in Y, a precision of 0.01 or coarser, a strength
            of at most 2 and no quantum graph. Otherwise, or once the eigenvalues prove too close
            for a quick search, it takes the emulator.
        precision: The error allowed, from 1e-5 to below 1.
        failure_probability: The chance of a larger error.
        recipe: `"default"`, `"paper"`, `"shallow"`, or a `Recipe`. The shallow one is for
            devices: it gives error bars in place of the promise above.
        random_state: Seeds the search's schedule and the local samplers.
        quantum_graph: Whether circuits also find the neighbours and ENPE's weights.
        n_jobs: How many joblib workers simulate independent circuits. Results do not depend on it.
        progress: True for a progress bar, or a function of (stage, done, total).

    Attributes:
        eigenvalues_: Shape (m,). The smallest, ascending; for EDA the largest, descending.
        components_: Shape (m, M). Measured unit vectors, each with its largest entry positive.
        mean_: Shape (M,). Zero if `center` is false.
        embedding_: Shape (N, m). The training samples, as read from the digital state.
        report_: What ran, how it was simulated, and what it spent.
        eigenvalue_errors_, component_errors_, embedding_errors_: With the shallow recipe only, the
            standard error of each value above.
    """

    report_: Report

    def __init__(
        self,
        method: str = "elpp",
        n_components: int = 2,
        *,
        n_neighbors: int = 5,
        radius: float | None = None,
        sigma: float | None = None,
        graph: str = "neighbors",
        scaling: str = "joint",
        strength: float = 1.0,
        center: bool = True,
        backend: Any = "auto",
        precision: float = 0.01,
        failure_probability: float = 0.01,
        recipe: str | Recipe = "default",
        random_state: int | np.random.RandomState | None = None,
        quantum_graph: bool = False,
        n_jobs: int | None = None,
        progress: bool | ProgressCallback | None = None,
    ) -> None:
        super().__init__(
            method,
            n_components,
            n_neighbors=n_neighbors,
            radius=radius,
            sigma=sigma,
            graph=graph,
            scaling=scaling,
            strength=strength,
            center=center,
        )
        self.backend = backend
        self.precision = precision
        self.failure_probability = failure_probability
        self.recipe = recipe
        self.random_state = random_state
        self.quantum_graph = quantum_graph
        self.n_jobs = n_jobs
        self.progress = progress

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Run the circuits on the (N, M) samples `X`. The labels serve EDA and `graph="class"`."""
        return self._fit(X, y, self._method_inputs)

    def fit_matrices(self, X: ArrayLike, S1: Matrix, S2: Matrix, *, largest: bool = False) -> Self:
        """Run steps 1 to 3 on your own S1 and S2, in place of a method's.

        Each is a real symmetric M x M array or a `BlockEncoding`. `scaling` and `strength` apply.
        """
        return self._fit(
            X,
            None,
            lambda data, settings, recipe, *_: matrix_inputs(
                data, settings, S1, S2, largest, recipe
            ),
        )

    def fit_hermitian(self, X: ArrayLike, H: Matrix, *, largest: bool = True) -> Self:
        """Run steps 2 and 3 on a real symmetric M x M array or `BlockEncoding`, as it is.

        With the covariance of X as H, this is PCA.
        """
        return self._fit(
            X, None, lambda data, _, recipe, *__: hermitian_inputs(data, H, largest, recipe)
        )

    def dry_run(self, X: ArrayLike, y: ArrayLike | None = None) -> DeviceCheck:
        """What `fit` would take on the backend, a device, and whether it would be refused.

        Nothing is sent, and nothing is fitted.
        """
        return self._rehearse(require_device(self.backend), X, y, self._method_inputs)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Project samples: `(X - mean_) @ components_.T`, or its magnitudes if the recipe's are."""
        Y = super().transform(X)
        return np.abs(Y) if self.report_.magnitudes else Y

    def circuit(self, stage: str = "digital", *, measure: bool = True) -> QuantumCircuit:
        """The real, uncollapsed circuit of a stage, with the registers that the fit arrived at.

        Args:
            stage: `"spectrum"` for phase estimation, `"digital"` for steps 1 to 3, or `"analog"`.
                The first request for the analog circuit runs the circuits that calibrate it.
            measure: Whether it ends in measurements.
        """
        check_is_fitted(self)
        if stage not in STAGES:
            raise ValueError(f"stage must be one of {', '.join(map(repr, STAGES))}, got {stage!r}.")
        if stage != "analog":
            return self._finished.reduction.stages[stage].circuit(measure=measure)
        with self._resumed(1) as finished:
            return finished.analog.layout().circuit(measure=measure)

    def resources(
        self, shape: Shape | None = None, *, rotation_error: float | None = None
    ) -> Resources:
        """The qubits, queries and gates of the whole fit, search and read-out included.

        Args:
            shape: Forecast a run on data of this `Shape` instead. That needs no fit and no data.
            rotation_error: As in `qmedr_qiskit.resources.count`.
        """
        if shape is None:
            check_is_fitted(self, msg="Fit %(name)s first, or pass a Shape for a forecast.")
            return fitted_resources(self.report_, rotation_error)
        self._check_arguments()
        if self.recipe == "shallow" or as_recipe(self.recipe) != Recipe() or self.quantum_graph:
            raise ValueError(
                "A forecast covers the default recipe with a classical graph. For anything else, "
                "count a run on data."
            )
        goal = float(self.precision), float(self.failure_probability)
        return forecast_resources(shape, self._settings(), *goal, rotation_error)

    def analog_state(self) -> np.ndarray:
        """The (N, m) amplitudes of the analog state Y / ||Y||_F, measured from its circuit.

        They are not renormalised: their squares add up to the probability that every other
        register ends as 0. They are signed even where the recipe's `embedding_` is |Y|.
        """
        with self._resumed(1) as finished:
            analog = finished.analog
        with self._resumed(2) as finished:
            return analog.amplitudes(finished.run)

    def sample_spectrum(self, shots: int = 4096) -> np.ndarray:
        """Run the spectrum circuit, and return the eigenvalue of each shot inside the row span."""
        with self._resumed(3) as finished:
            return finished.sample_spectrum(shots)

    def _fit(self, X: ArrayLike, y: ArrayLike | None, build: Build) -> Self:
        self._check_arguments()
        recipe = as_recipe(self.recipe)
        for name in ERROR_BARS:
            self.__dict__.pop(name, None)
        samples, settings = self._prepare(X, y)
        seed = int(check_random_state(self.random_state).randint(1 << 31))
        backend = self._chosen_backend(samples, recipe)
        sampler, rng = sampler_for(backend, seed, self.n_jobs), np.random.default_rng(seed)
        if self.recipe == "shallow":
            check_rank(samples.rank)
            sampler = sampler if self.quantum_graph else without_rules(sampler, seed)
        else:
            check_readout(max(samples.X.shape) * self.n_components, self.precision, sampler)
        if is_device(sampler) and not sampler.journal.approved:
            self._rehearse(sampler, X, y, build).enforce()
        with progress_callback(self.progress) as progress:
            runner = Runner(sampler, progress)
            inputs = build(samples, settings, recipe, runner, rng)
            notes = inputs.notes
            try:
                finished = self._run(samples, inputs, runner, rng)
            except SearchGivenUp:
                backend, notes = "emulator", (*notes, HANDED_OVER)
                sampler, rng = sampler_for(backend, seed, self.n_jobs), np.random.default_rng(seed)
                runner = Runner(sampler, progress)
                finished = self._run(samples, inputs, runner, rng)

        result = finished.reduction
        self._finished, self._backend, self._seed = finished, backend, seed
        self.report_ = Report(
            name_of(sampler),
            "shallow" if self.recipe == "shallow" else str(recipe),
            description_of(sampler),
            (*notes, *result.notes),
            result.magnitudes,
            tuple(finished.trace),
            runner.ledger,
        )
        self.eigenvalues_, self.embedding_ = result.eigenvalues, result.embedding * samples.unit
        self.components_ = np.zeros((self.n_components, self.n_features_in_))
        self.components_[:, inputs.features] = result.components
        if isinstance(finished, ShallowRun):
            self.__dict__.update(finished.error_bars(samples, inputs))
        reason, advice = "are equal, or could not be told apart", advice_on_ties(sampler)
        warn_of_ties(result.ties, self.n_components, reason, advice, stacklevel=4)
        return self

    def _run(
        self, samples: Samples, inputs: Inputs, runner: Runner, rng: np.random.Generator
    ) -> FinishedRun | ShallowRun:
        goal = int(self.n_components), float(self.precision), float(self.failure_probability)
        if self.recipe == "shallow":
            return run_shallow(samples, inputs, runner, rng, *goal)
        sampler = runner.sampler
        limit = getattr(sampler, "max_search_bits", EmulatorSampler.max_search_bits)
        run = Run(inputs.task(samples, *goal), inputs.operators, runner, rng, limit)
        if self._is_automatic() and isinstance(sampler, AerSampler):
            run.give_up_past = QUICK_SEARCH_BITS
        if isinstance(sampler, GateSampler):  # better now than after an hour of search
            sampler.check(typical_digital_circuit(run, gap=0.5))
        finished = reduce(run)
        run.runner = Runner(None)  # a sampler may hold credentials, so the fit does not keep it
        return finished

    def _rehearse(
        self, sampler: DeviceSampler, X: ArrayLike, y: ArrayLike | None, build: Build
    ) -> DeviceCheck:
        arguments = self.get_params(deep=False) | {"backend": None, "progress": None}
        twin = clone(type(self)(**arguments))
        return rehearse(sampler, lambda other: twin.set_params(backend=other)._fit(X, y, build))

    def _method_inputs(
        self,
        samples: Samples,
        settings: Settings,
        recipe: Recipe,
        runner: Runner,
        rng: np.random.Generator,
    ) -> Inputs:
        neighborhoods = weights = None
        if self.quantum_graph and settings.uses_graph:
            meter = Meter(runner, self.failure_probability / 24)
            neighborhoods = quantum_neighbors(samples, settings, self.precision, meter, rng)
            if settings.method == "enpe":
                weights = quantum_weights(samples, settings, neighborhoods, self.precision, meter)
        problem = build_problem(
            samples,
            settings,
            neighborhoods=neighborhoods,
            weights=weights,
            paper_enpe=recipe.enpe == "paper",
        )
        return method_inputs(problem, recipe)

    @contextmanager
    def _resumed(self, purpose: int) -> Iterator[FinishedRun]:
        """The fit, able to run circuits again. The same purpose draws the same random numbers."""
        check_is_fitted(self)
        if isinstance(self._finished, ShallowRun):
            raise ValueError(
                "The shallow recipe has no analog state and no eigenvalue register to sample. "
                "Fit with recipe='default' on a simulator."
            )
        run, seed = self._finished.run, self._seed + purpose
        with progress_callback(self.progress) as progress:
            run.runner = Runner(sampler_for(self._backend, seed, self.n_jobs), progress)
            try:
                yield self._finished
            finally:
                run.runner = Runner(None)

    def _is_automatic(self) -> bool:
        return isinstance(self.backend, str) and self.backend == "auto"

    def _chosen_backend(self, samples: Samples, recipe: Recipe) -> object:
        if not self._is_automatic():
            return self.backend
        if self.recipe == "shallow" and not self.quantum_graph:
            return "aer"
        shape = len(samples.X), samples.X.shape[1]
        plain = not self.quantum_graph and self.strength <= 2
        return automatic_backend(shape, self.n_components, self.precision, recipe, plain=plain)

    def _check_arguments(self) -> None:
        check_arguments(self.precision, self.failure_probability, self.quantum_graph, self.n_jobs)
