"""The tables of docs/hardware.md. Nothing is sent anywhere: every device is a fake one.

python -m benchmarks.hardware accuracy    # iris on fake_boston, about 6 minutes
python -m benchmarks.hardware fits        # what fits on which device, about 3 minutes
python -m benchmarks.hardware coverage    # how often error bars hold, about 12 minutes
"""

import argparse
import time
from collections.abc import Iterable, Iterator

import numpy as np
from sklearn.datasets import load_iris, load_wine
from sklearn.preprocessing import scale

from qmedr_qiskit import MEDR, QMEDR
from qmedr_qiskit.backends.ibm.account import find_device
from qmedr_qiskit.backends.ibm.calibration import gates_that_fit, median_error

METHODS = ("eda", "elpp", "eudp", "enpe")
DEVICES = (
    "fake_boston",
    "fake_kingston",
    "fake_fez",
    "fake_torino",
    "fake_sherbrooke",
    "fake_manila",
)

Row = list[str]


def shallow(method: str, m: int, backend: str, seed: int = 0) -> QMEDR:
    return QMEDR(method, m, backend=backend, recipe="shallow", random_state=seed)


def accuracy() -> Iterator[Row]:
    X, y = load_iris(return_X_y=True)
    yield ["Method", "m", "Correlation", "Eigenvalues", "Exact", "Jobs", "QPU time", "Simulated in"]
    for method in METHODS:
        for m in (1, 2):
            fit, exact = shallow(method, m, "fake_boston"), MEDR(method, m).fit(X, y)
            check, start = fit.dry_run(X, y), time.process_time()
            Y = fit.fit_transform(X, y)
            seconds = time.process_time() - start
            values = zip(fit.eigenvalues_, fit.eigenvalue_errors_, strict=True)
            yield [
                method,
                str(m),
                ", ".join(
                    f"{np.corrcoef(Y[:, j], exact.embedding_[:, j])[0, 1]:.6f}" for j in range(m)
                ),
                ", ".join(f"{value:.4f} ± {error:.4f}" for value, error in values),
                ", ".join(f"{value:.4f}" for value in exact.eigenvalues_),
                str(check.jobs),
                f"{check.seconds:.0f} s",
                f"{seconds:.0f} s",
            ]


def fits() -> Iterator[Row]:
    X, y = load_wine(return_X_y=True)
    widths = (2, 4, 8, 13)
    yield ["Device", "Two-qubit error", "Gates that fit", *(f"{n} features" for n in widths)]
    for name in DEVICES:
        target = find_device(name).target
        row = [f"`{name}`", f"{median_error(target, 2):.2%}", str(gates_that_fit(target))]
        for width in widths:
            check = shallow("eda", 1, name).dry_run(scale(X[:, :width]), y)
            cell = f"{check.two_qubit_gates:,} gates, {check.fidelity:.2f}"
            row.append("refused" if check.refusal else cell)
        yield row


def coverage() -> Iterator[Row]:
    X, y = load_iris(return_X_y=True)
    yield ["Backend", "Fits", "Eigenvalues", "Components", "Embedding", "Lowest correlation"]
    for backend, count in (
        ("aer", 40),
        ("fake_boston", 4),
        ("fake_sherbrooke", 4),
        ("fake_torino", 4),
    ):
        scores: list[list[float]] = [[], [], []]
        lowest = 1.0
        for seed in range(count):
            method = METHODS[seed % len(METHODS)]
            fit, exact = shallow(method, 2, backend, seed).fit(X, y), MEDR(method, 2).fit(X, y)
            # Where two entries are nearly equal in size, noise decides which one sets the sign.
            signs = np.sign(np.sum(fit.components_ * exact.components_, axis=1))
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
    tables = {table.__name__: table for table in (accuracy, fits, coverage)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=tables)
    print_table(tables[parser.parse_args().table]())
