"""Forecasts from a shape against real runs."""

import numpy as np

from benchmarks import fits
from benchmarks.datasets import FACE_COMPONENTS, METHODS, Data, faces, small
from benchmarks.page import Section, rounded
from qmedr_qiskit.resources import Shape


def shapes(data: Data, method: str, m: int) -> tuple[Shape, Shape]:
    """The data's size and exact gap: alone, and with its own stable rank and condition."""
    gap = float(np.abs(np.diff(fits.exact(data, method, m + 1).eigenvalues)).min())
    singular = np.linalg.svd(data.X - data.X.mean(axis=0), compute_uv=False)
    squares = singular[singular > 1e-9 * singular[0]] ** 2
    stable_rank, condition = squares.sum() / squares[0], np.sqrt(squares.mean() / squares[-1])
    size = (*data.X.shape, gap)
    return Shape(*size), Shape(*size, stable_rank=stable_rank, condition=condition)


def run(section: Section) -> None:
    cases = [(name, data, 2) for name, data in small().items()]
    rows, ratios = [], []
    for name, data, m in [*cases, ("ORL", faces(section.orl)[0], FACE_COMPONENTS)]:
        for method in METHODS:
            estimator = fits.emulated(method, m).fit(*data)
            real = estimator.resources()
            plain, informed = (estimator.resources(shape) for shape in shapes(data, method, m))
            ratios.append(
                [
                    plain.oracle_queries / real.oracle_queries,
                    plain.two_qubit_gates / real.two_qubit_gates,
                    informed.two_qubit_gates / real.two_qubit_gates,
                ]
            )
            spent = real.qubits, rounded(real.oracle_queries), rounded(real.two_qubit_gates)
            offset = f"{plain.qubits - real.qubits:+}"
            rows.append([f"{name}, {method.upper()}", *spent, offset, *map(rounded, ratios[-1])])
    real = ["Real run", "Qubits", "Queries", "Two-qubit gates"]
    forecast = ["Forecast: qubits", "Queries / real", "Gates / real", "Gates / real, informed"]
    section.table([*real, *forecast], rows)
    factors = np.exp(np.abs(np.log(ratios)))[:, 1]
    section.say(
        f"From the size and the gap alone, the two-qubit gates are off by a factor of "
        f"{rounded(np.median(factors))} at the median, and {rounded(factors.max())} at worst."
    )
