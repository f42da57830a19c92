"""The lean recipe from end to end, on a sampler without noise."""

from __future__ import annotations

import numpy as np

from qmedr_qiskit.algorithm.eigenvalues.search import Trial
from qmedr_qiskit.algorithm.lean.components import measure_components
from qmedr_qiskit.algorithm.lean.matrix import Matrix
from qmedr_qiskit.algorithm.lean.phases import MISFIT, Depths, Levels, even_guess, measure_levels
from qmedr_qiskit.algorithm.lean.search import Found, Search
from qmedr_qiskit.algorithm.result import ErrorBars, Reduction
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.algorithm.task import Task

HOW_Y_WAS_READ = (
    "Each component was read from shots of its own state, with its signs. Y is X times the "
    "components, multiplied classically."
)


def reduce_lean(
    matrix: Matrix, task: Task, limit: Depths, runner: Runner, rng: np.random.Generator
) -> tuple[Reduction, list[Trial]]:
    """Search for the best eigenvalues, measure them finely, and read their components."""
    m = task.n_components
    search = Search(matrix, task.largest)
    found = search.run(m, runner)
    guess = np.append(found.phases, even_guess(matrix.count - len(found.phases)))
    levels = measure_levels(matrix, task, guess, limit, runner, rng)
    measured = measure_components(matrix, task, levels, runner)

    vectors = np.array([component.vector for component in measured])
    errors = np.array([component.error for component in measured])
    components, Y = vectors @ matrix.basis.T, matrix.X @ vectors.T

    def across(rows: np.ndarray, along: np.ndarray) -> np.ndarray:
        """The error of `along`: a unit vector errs at right angles to itself."""
        return errors * np.sqrt(np.maximum((rows**2).sum(axis=1, keepdims=True) - along**2, 0))

    unsigned = [
        f"The two largest entries of component {j + 1} have opposite signs and could not be told "
        f"apart, so y{j + 1} may have the opposite sign to MEDR's."
        for j, component in enumerate(measured)
        if not component.signed
    ]
    reduction = Reduction(
        levels.factor.eigenvalues(levels.phases[:m]),
        components,
        Y,
        ties=levels.ties,
        notes=[*matrix.notes, HOW_Y_WAS_READ],
        stages={
            "spectrum": search.spectrum,
            "search": search.round(0, found.threshold, 1),
            "readout": measured[0].layout,
        },
        doubts=_doubts(levels, found, task) + unsigned,
        errors=ErrorBars(
            levels.factor.eigenvalue_errors(levels.phases, levels.errors)[:m],
            across(matrix.basis, components.T).T,
            across(matrix.X, Y),
        ),
    )
    return reduction, found.trace


def _doubts(levels: Levels, found: Found, task: Task) -> list[str]:
    overtaken = (levels.phases[0] - found.clear) * (-1 if task.largest else 1) > levels.margins[0]
    if levels.misfit > MISFIT or overtaken:
        return [
            "The search and the phase estimation do not fit one set of eigenvalues, so the promise "
            "does not hold. If the sampler has noise, give its device as the backend."
        ]
    return [
        f"Eigenvalue {j + 1} was measured only to within {error:.2g}, and not {task.precision:g}: "
        "a finer one would take deeper circuits than this sampler runs. Use the default recipe."
        for j, error in enumerate(levels.bounds(task.n_components))
        if error > task.precision
    ]
