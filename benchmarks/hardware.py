"""The tables of docs/hardware.md. Nothing is sent anywhere: every device is a fake one.

python -m benchmarks.hardware accuracy    # iris on fake_boston, about 2 minutes
python -m benchmarks.hardware coverage    # how often error bars hold, about 5 minutes
python -m benchmarks.hardware fits        # what fits on which device, about 2 minutes
python -m benchmarks.hardware shots       # the shallow recipe's two budgets, about half a minute

The first three take --recipe lean, and the first two --features 2.
"""

import argparse
import time
from collections.abc import Iterable, Iterator

import numpy as np
from sklearn.datasets import load_iris, load_wine
from sklearn.preprocessing import scale

from qmedr_qiskit import MEDR, QMEDR, DeviceSampler
from qmedr_qiskit.backends import GateSampler
from qmedr_qiskit.backends.ibm.account import find_device
from qmedr_qiskit.backends.ibm.calibration import gates_that_fit, median_error

METHODS = ("eda", "elpp", "eudp", "enpe")
DEVICES = (
    "fake_boston",
    "fake_fez",
    "fake_sherbrooke",
)

Row = list[str]


def iris(features: int) -> tuple[np.ndarray, np.ndarray]:
    X, y = load_iris(return_X_y=True)
    return X[:, -features:], y


def signs_of(fit: QMEDR, exact: MEDR) -> np.ndarray:
    """Where two entries are nearly equal in size, noise decides which one sets the sign."""
    return np.sign(np.sum(fit.components_ * exact.components_, axis=1))


def accuracy(recipe: str, features: int) -> Iterator[Row]:
    X, y = iris(features)
    yield ["Method", "m", "Correlation", "Eigenvalues", "Exact", "Jobs", "QPU time", "Simulated in"]
    for method, m in (("eda", 1), ("eda", 2)):
        fit = QMEDR(method, m, backend="fake_boston", recipe=recipe, random_state=0)
        exact, check, start = MEDR(method, m).fit(X, y), fit.dry_run(X, y), time.process_time()
        Y = fit.fit_transform(X, y)
        seconds = time.process_time() - start
        values = zip(fit.eigenvalues_, fit.eigenvalue_errors_, strict=True)
        correlations = np.corrcoef(Y.T, exact.embedding_.T).diagonal(m)
        yield [
            method,
            str(m),
            ", ".join(f"{correlation:.6f}" for correlation in correlations),
            ", ".join(f"{value:.4f} ± {error:.4f}" for value, error in values),
            ", ".join(f"{value:.4f}" for value in exact.eigenvalues_),
            str(check.jobs),
            f"{check.seconds:.1f} s",
            f"{seconds:.0f} s",
        ]


def shots(recipe: str, features: int) -> Iterator[Row]:
    X, y = iris(features)
    yield ["Edition", "Shots", "Eigenvalue: bar, error", "Component: bar, error"]
    for edition in (1, 2):
        figures = []
        for seed in range(8):
            method, sampler = METHODS[seed % len(METHODS)], GateSampler(seed=seed)
            vars(sampler)["edition"] = edition
            fit = QMEDR(method, 1, backend=sampler, recipe="shallow", random_state=seed).fit(X, y)
            exact = MEDR(method, 1).fit(X, y)
            vectors = (
                *(fit.eigenvalue_errors_, fit.eigenvalues_ - exact.eigenvalues_),
                *(
                    fit.component_errors_,
                    signs_of(fit, exact) * fit.components_ - exact.components_,
                ),
            )
            figures.append([fit.report_.shots, *map(np.linalg.norm, vectors)])
        count, *sizes = np.sqrt(np.mean(np.square(figures), axis=0))
        pairs = (f"{sizes[k]:.4f}, {sizes[k + 1]:.4f}" for k in (0, 2))
        yield [str(edition), f"{count:,.0f}", *pairs]


def fits(recipe: str, features: int) -> Iterator[Row]:
    X, y = load_wine(return_X_y=True)
    widths = (2, 4, 8, 13)
    yield ["Device", "Two-qubit error", "Gates that fit", *(f"{n} features" for n in widths)]
    for name in DEVICES:
        target = find_device(name).target
        row = [f"`{name}`", f"{median_error(target, 2):.2%}", str(gates_that_fit(target))]
        for width in widths:
            check = QMEDR("eda", 1, backend=name, recipe=recipe, random_state=0).dry_run(
                scale(X[:, :width]), y
            )
            cell = (
                f"{check.two_qubit_gates:,} gates, {check.fidelity:.2f}, {check.seconds or 0:.0f} s"
            )
            row.append("refused" if check.refusal else cell)
        yield row


def coverage(recipe: str, features: int) -> Iterator[Row]:
    X, y = iris(features)
    yield ["Backend", "Fits", "Eigenvalues", "Components", "Embedding", "Lowest correlation"]
    for backend, count in (
        ("aer", 24),
        ("fake_boston", 4),
        ("fake_sherbrooke", 4),
    ):
        scores: list[list[float]] = [[], [], []]
        lowest = 1.0
        for seed in range(count):
            method = METHODS[seed % len(METHODS)]
            # Twirling takes sixteen simulations of each circuit.
            sampler = backend if backend == "aer" else DeviceSampler(backend, twirling=False)
            fit = QMEDR(method, 2, backend=sampler, recipe=recipe, random_state=seed).fit(X, y)
            exact = MEDR(method, 2).fit(X, y)
            signs = signs_of(fit, exact)
            misses = (
                (fit.eigenvalues_ - exact.eigenvalues_) / fit.eigenvalue_errors_,
                (signs[:, None] * fit.components_ - exact.components_) / fit.component_errors_,
                (signs * fit.embedding_ - exact.embedding_) / fit.embedding_errors_,
            )
            for kept, miss in zip(scores, misses, strict=True):
                kept.extend(np.abs(miss).ravel())
            correlations = np.corrcoef(fit.embedding_.T, exact.embedding_.T).diagonal(2)
            lowest = min(lowest, *np.abs(correlations))
        shares = (f"{np.mean(np.less(s, 1)):.0%}, {np.mean(np.less(s, 2)):.0%}" for s in scores)
        yield [f"`{backend}`", str(count), *shares, f"{lowest:.4f}"]


def print_table(rows: Iterable[Row]) -> None:
    for k, row in enumerate(rows):
        print("| " + " | ".join(row) + " |", flush=True)
        if k == 0:
            print("|" + "---|" * len(row))


if __name__ == "__main__":
    tables = {table.__name__: table for table in (accuracy, coverage, fits, shots)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=tables)
    parser.add_argument("--recipe", choices=("shallow", "lean"), default="shallow")
    parser.add_argument("--features", type=int, choices=(2, 3, 4), default=4)
    asked = parser.parse_args()
    print_table(tables[asked.table](asked.recipe, asked.features))
