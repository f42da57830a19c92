"""The lean recipe: the paper's steps, sized so that their real circuits run."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from qiskit.primitives import BaseSamplerV2

from qmedr_qiskit.algorithm.lean.components import check_shots, passing_shots
from qmedr_qiskit.algorithm.lean.matrix import Matrix
from qmedr_qiskit.algorithm.lean.phases import Depths
from qmedr_qiskit.algorithm.lean.reduce import reduce_lean
from qmedr_qiskit.algorithm.lean.search import Search
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.backends import GateSampler
from qmedr_qiskit.recipes.base import Fit, Procedure, Request, without_rules
from qmedr_qiskit.recipes.inputs import Inputs

MAX_RANK = 16

# The depth at which eigenvalues count as tied, by B's qubits. A filter takes a few times as many.
_PARTING = ((6, 2048), (8, 512), (10, 128))
_LEAST_PARTING = 32
_DEEPEST_FUSED = 1 << 24
_LONGEST_UNFUSED = 300_000  # two-qubit gates in one circuit of phase estimation


class Lean(Procedure):
    """Short tables, tight polynomials, a short clock, and shots in place of depth."""

    error_bars = True

    def automatic_backend(self, request: Request) -> str:
        return "emulator" if request.quantum_graph else "aer-gates"

    def checked(self, request: Request, sampler: BaseSamplerV2, seed: int) -> BaseSamplerV2:
        check_rank(request.samples.rank)
        return sampler if request.quantum_graph else without_rules(sampler, seed)

    def fit(
        self, request: Request, inputs: Inputs, runner: Runner, rng: np.random.Generator
    ) -> Fit:
        task = request.task(inputs)
        check_rank(task.rank)
        matrix = Matrix(task, inputs.operators, compress=self.choices.tables == "qr")
        check_shots(passing_shots(task, task.precision), task.precision)
        reduction, trace = reduce_lean(matrix, task, depths(matrix, runner.sampler), runner, rng)
        return Fit(reduction, task, inputs.operators, tuple(trace))

    def sample_spectrum(
        self, fit: Fit, shots: int, runner: Runner, rng: np.random.Generator
    ) -> NDArray[np.float64]:
        assert fit.task is not None
        assert fit.operators is not None
        matrix = Matrix(fit.task, fit.operators, compress=self.choices.tables == "qr")
        return Search(matrix, fit.task.largest).sample(shots, runner)


def check_rank(rank: int) -> None:
    """Refuse data whose circuits would be too wide, before any is built."""
    if rank > MAX_RANK:
        raise ValueError(
            f"recipe='lean' takes data of rank at most {MAX_RANK}, and this has rank {rank}. What "
            f"fits is {MAX_RANK} features, or any number of them in {MAX_RANK + 1} samples. Keep "
            "fewer, with PCA for example, or use the default recipe on the 'emulator' backend."
        )


def depths(matrix: Matrix, sampler: BaseSamplerV2) -> Depths:
    """How deep phase estimation may go. Fusion makes a power of the walk nearly free."""
    B = matrix.factor(1e-7).gate
    parting = next((depth for width, depth in _PARTING if B.num_qubits <= width), _LEAST_PARTING)
    if isinstance(sampler, GateSampler) and sampler.fusion:
        return Depths(parting, _DEEPEST_FUSED)
    deepest = max(_LEAST_PARTING, _LONGEST_UNFUSED // max(B.cost.two_qubit_gates, 1))
    return Depths(min(parting, deepest), deepest)
