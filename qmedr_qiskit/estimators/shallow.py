"""From the operators of step 1 to the shallow recipe."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
from qiskit.primitives import BaseSamplerV2
from sklearn.exceptions import ConvergenceWarning

from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.algorithm.search import Trial
from qmedr_qiskit.algorithm.shallow import ShallowReduction, check_rank, reduce_shallow
from qmedr_qiskit.backends import GateSampler
from qmedr_qiskit.backends.by_rules import RuleSampler
from qmedr_qiskit.estimators.inputs import Inputs
from qmedr_qiskit.problem import Samples

ERROR_BARS = ("eigenvalue_errors_", "component_errors_", "embedding_errors_")

_BLOCK_ERROR = 1e-8  # far below any gap that the recipe tells apart


@dataclass(frozen=True, eq=False)
class ShallowRun:
    """A finished run of the shallow recipe, which has no minimum finding to trace."""

    reduction: ShallowReduction
    trace: tuple[Trial, ...] = ()

    def error_bars(self, samples: Samples, inputs: Inputs) -> dict[str, np.ndarray]:
        """The estimator's `ERROR_BARS`, in the user's units and over all features."""
        result = self.reduction
        components = np.zeros((len(result.components), samples.X.shape[1]))
        components[:, inputs.features] = result.component_errors
        errors = result.eigenvalue_errors, components, result.embedding_errors * samples.unit
        return dict(zip(ERROR_BARS, errors, strict=True))


def without_rules(sampler: BaseSamplerV2, seed: int) -> BaseSamplerV2:
    """The sampler to use. Shallow circuits are plain gates, with nothing to collapse or emulate."""
    if not isinstance(sampler, RuleSampler):
        return sampler
    plain = GateSampler(sampler.simulator, seed=seed, n_jobs=sampler.n_jobs)
    plain.name = sampler.name
    return plain


def run_shallow(
    samples: Samples,
    inputs: Inputs,
    runner: Runner,
    rng: np.random.Generator,
    n_components: int,
    precision: float,
    failure_probability: float,
) -> ShallowRun:
    """Collapse the block-encodings of H and of the lift to matrices, and run the recipe on them."""
    check_rank(inputs.rank)
    form = inputs.operators.at(_BLOCK_ERROR).form
    H = form.matrix.matrix()
    lift = np.eye(len(H)) if form.lift is None else form.lift.matrix()
    result = reduce_shallow(
        H,
        lift,
        samples.X[:, inputs.features],
        n_components,
        inputs.largest,
        inputs.rank,
        runner,
        rng,
        precision,
        failure_probability,
    )
    for doubt in result.doubts:
        warnings.warn(doubt, ConvergenceWarning, stacklevel=5)
    result.notes += result.doubts
    return ShallowRun(result)
