"""The lean recipe's real circuits: fused, on plain Aer, and as one whole circuit."""

import warnings
from functools import partial
from typing import Any

import numpy as np
from qiskit import transpile
from qiskit.primitives import BaseSamplerV2
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from sklearn.exceptions import ConvergenceWarning

from benchmarks import fits
from benchmarks.datasets import METHODS, Data, gaussian, small
from benchmarks.measuring import measured
from benchmarks.page import Section, rounded
from qmedr_qiskit import QMEDR, read_embedding
from qmedr_qiskit.resources import Shape, count

FIRST_RELEASE = {"elpp": 1.3e15, "eudp": 2.5e16, "enpe": 8.6e14, "eda": 2.4e15}
"""The two-qubit gates of the default recipe on iris, in commit 73d9d4d."""

SEEDS = 100


class PlainAer(BaseSamplerV2):
    """Transpiles to cx and u, and calls Aer."""

    def __init__(self) -> None:
        self.seeds = np.random.default_rng(0)

    def run(self, pubs: Any, *, shots: int | None = None) -> Any:
        flat = [(transpile(c, basis_gates=["cx", "u"]), None, n) for c, _, n in pubs]
        return SamplerV2(seed=int(self.seeds.integers(1 << 30))).run(flat)


def lean(
    data: Data, method: str, m: int, precision: float, plain: bool = False, seed: int = 0
) -> tuple[float, int, int, float]:
    """The error over what is allowed, the qubits, the two-qubit gates, and their forecast."""
    backend = PlainAer() if plain else "aer-gates"
    q = QMEDR(method, m, recipe="lean", backend=backend, precision=precision, random_state=seed)
    q.fit(*data)
    fit, spent = fits.Fit(q.eigenvalues_, q.embedding_, q.components_), q.resources()
    error = fits.error(data, fit, fits.exact(data, method, m)) * fits.PRECISION / precision
    singular = np.linalg.svdvals(data.X - data.X.mean(axis=0))
    gap = np.abs(np.diff(fits.exact(data, method, m + 1).eigenvalues)).min()
    shape = Shape(*data.X.shape, gap, stable_rank=(singular**2).sum() / singular[0] ** 2)
    return error, spent.qubits, spent.two_qubit_gates, q.resources(shape).two_qubit_gates


def whole(data: Data, method: str) -> tuple[float, int, int]:
    """The error over the largest row norm, the qubits and the two-qubit gates."""
    q = QMEDR(method, 1, n_neighbors=2, recipe="lean", precision=0.05, random_state=0).fit(*data)
    circuit, simulator = q.circuit("digital", bits=4), AerSimulator(seed_simulator=0)
    counts = simulator.run(transpile(circuit, simulator), shots=1024).result().get_counts()
    miss = read_embedding(circuit, counts) - fits.exact(data, method, 1, n_neighbors=2).embedding
    largest = np.linalg.norm(data.X - q.mean_, axis=1).max()
    return np.abs(miss).max() / largest, circuit.num_qubits, count(circuit).two_qubit_gates


def run(section: Section) -> None:
    sets = small()
    petals = Data(sets["iris"].X[:, 2:], sets["iris"].y)
    cases = [
        *((f"iris, {m.upper()}", sets["iris"], m, 2, 0.01, False) for m in METHODS),
        *((f"wine, {m.upper()}", sets["wine"], m, 2, 0.05, False) for m in METHODS),
        ("two iris features, ELPP, plain Aer", petals, "elpp", 1, 0.05, True),
        ("iris, ELPP, plain Aer", sets["iris"], "elpp", 1, 0.05, True),
    ]
    rows = []
    for name, data, method, m, precision, plain in cases:
        call = measured(partial(lean, data, method, m, precision, plain), repeats=1)
        error, qubits, gates, forecast = call.result
        fewer = rounded(FIRST_RELEASE[method] / gates) if precision == 0.01 else ""
        figures = rounded(error), qubits, rounded(gates), fewer, rounded(forecast / gates)
        rows.append([name, m, precision, *figures, rounded(call.seconds), rounded(call.peak / 1e9)])
        section.target(f"{name} keeps the promise", error <= 1)
    header = ["Run", "m", "Precision", "Error / allowed", "Qubits", "Two-qubit gates"]
    section.table([*header, "Times fewer", "Forecast / run", "Seconds", "GB"], rows)

    four = gaussian(4, 2)._replace(y=np.arange(4) % 2)
    rows = []
    for method in METHODS:
        call = measured(whole, four, method, repeats=1)
        error, qubits, gates = call.result
        rows.append([method.upper(), rounded(error), qubits, f"{gates:,}", rounded(call.seconds)])
        section.target("the whole circuit gives Y to a quarter of a row", error <= 0.25)
    header = ["`bits=4` on 4 × 2, plain Aer", "Error / largest row norm", "Qubits"]
    section.table([*header, "Two-qubit gates", "Seconds"], rows)

    with warnings.catch_warnings():
        warnings.simplefilter("error", ConvergenceWarning)
        errors = [lean(petals, METHODS[s % 4], 1, 0.05, seed=s)[0] for s in range(SEEDS)]
    failures = sum(error > 1 for error in errors)
    section.say(
        f"Over {SEEDS} seeds on two iris features, with the methods in turn, the promise failed "
        f"{failures} times. The worst error was {rounded(max(errors))} of that allowed."
    )
    section.target("the promise holds over the seeds", failures <= 3)
