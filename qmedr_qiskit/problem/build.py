"""From samples and settings to the scaled S1 and S2."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from qmedr_qiskit.problem.methods import METHODS, Graph, Unscaled, enpe_as_published
from qmedr_qiskit.problem.neighbors import Neighborhoods
from qmedr_qiskit.problem.samples import Samples
from qmedr_qiskit.problem.scatter import Scatter, restrict
from qmedr_qiskit.problem.settings import Settings

# A sum of signed terms that is this much smaller than its terms has cancelled to zero.
_CANCELLED = 1e-13


@dataclass(frozen=True, eq=False)
class Problem:
    """exp(-S2) exp(S1) v = λ v in the row span of `samples.X`.

    `largest` says whether the largest eigenvalues are kept, or the smallest.
    """

    samples: Samples
    S1: Scatter
    S2: Scatter
    largest: bool


def build_problem(
    samples: Samples,
    settings: Settings,
    *,
    neighborhoods: Neighborhoods | None = None,
    weights: scipy.sparse.sparray | None = None,
    paper_enpe: bool = False,
) -> Problem:
    """Form the factors of S1 and S2 and scale them. Only their norms are computed.

    Args:
        samples: From `prepare_samples` with the same settings.
        settings: The method, graph and scaling.
        neighborhoods: Neighbour lists to use in place of `find_neighbors`.
        weights: ENPE's W, to use in place of solving the local Gram systems.
        paper_enpe: For ENPE, take the paper's S1 = XᵀWX. No effect on other methods.
    """
    method = METHODS[settings.method]
    scatters = enpe_as_published if paper_enpe and settings.method == "enpe" else method.scatters
    pair = scatters(Graph(samples, settings, neighborhoods, weights))
    spectra = [_singular_values(matrix, samples) for matrix in pair]
    joint = max(spectrum.max() for spectrum in spectra)
    S1, S2 = (
        _scaled(matrix, spectrum, joint, settings)
        for matrix, spectrum in zip(pair, spectra, strict=True)
    )
    return Problem(samples, S1, S2, method.largest)


def _singular_values(matrix: Unscaled, samples: Samples) -> np.ndarray:
    if not matrix.symmetric:
        coordinates = samples.X @ samples.span
        return np.linalg.svd(coordinates.T @ (matrix.coupling @ coordinates), compute_uv=False)
    values = np.abs(np.linalg.eigvalsh(restrict(matrix.terms, samples.span)))
    subtracted = sum(np.vdot(G, G) for sign, G in matrix.terms if sign < 0)
    return values if values.max() > _CANCELLED * subtracted else np.zeros_like(values)


def _scaled(matrix: Unscaled, spectrum: np.ndarray, joint: float, settings: Settings) -> Scatter:
    norm = float(spectrum.max())
    if norm < np.finfo(float).tiny * settings.strength:
        coupling = None if matrix.coupling is None else matrix.coupling * 0.0
        return Scatter((), 0.0, matrix.symmetric, coupling)
    divisor = {
        "joint": joint,
        "spectral": norm,
        "frobenius": norm * np.linalg.norm(spectrum / norm),
        "trace": spectrum.sum(),
    }[settings.scaling]
    factor = float(settings.strength / divisor)
    terms = tuple((sign, np.sqrt(factor) * G) for sign, G in matrix.terms if G.any())
    coupling = None if matrix.coupling is None else matrix.coupling * factor
    return Scatter(terms, float(settings.strength * (norm / divisor)), matrix.symmetric, coupling)
