"""The lean recipe on fake devices: its first component, and how its error bars cover."""

import numpy as np

from benchmarks.datasets import METHODS, small
from benchmarks.page import Section, rounded
from qmedr_qiskit import MEDR, QMEDR

# The device, iris's columns, the least overlap that is wanted, and how many fits.
CASES = (
    ("fake_boston", [0, 1, 2, 3], 0.95, 4),
    ("fake_boston", [2, 3], 0.99, 4),
    ("fake_boston", [0, 1], 0.99, 4),
    ("fake_kingston", [0, 2], 0.99, 4),
)


def run(section: Section) -> None:
    iris = small()["iris"]
    rows, scores = [], [[], [], []]
    for device, columns, wanted, fits in CASES:
        X, overlaps, checks = iris.X[:, columns], [], []
        for seed in range(fits):
            method = METHODS[seed % len(METHODS)]
            q = QMEDR(method, 1, recipe="lean", backend=device, precision=0.05, random_state=seed)
            checks.append(q.dry_run(X, iris.y))
            fit, exact = q.fit(X, iris.y), MEDR(method, 1).fit(X, iris.y)
            overlap = (fit.components_ @ exact.components_.T).item()
            overlaps.append(abs(overlap))
            misses = (
                (fit.eigenvalues_ - exact.eigenvalues_) / fit.eigenvalue_errors_,
                (np.sign(overlap) * fit.components_ - exact.components_) / fit.component_errors_,
                (np.sign(overlap) * fit.embedding_ - exact.embedding_) / fit.embedding_errors_,
            )
            for kept, miss in zip(scores, misses, strict=True):
                kept.append([np.mean(np.abs(miss) < bars) for bars in (1, 2)])
        rows.append(
            [
                f"`{device}`, iris columns {', '.join(str(c + 1) for c in columns)}",
                f"{min(overlaps):.4f}",
                max(check.qubits for check in checks),
                max(check.two_qubit_gates for check in checks),
                f"{min(check.fidelity for check in checks):.2f}",
                f"{max(check.seconds for check in checks):.0f} s",
            ]
        )
        section.target(f"the overlap on {device} is at least {wanted}", min(overlaps) >= wanted)
    header = ["Worst of the four methods", "Overlap", "Qubits", "Two-qubit gates", "Fidelity"]
    section.table([*header, "QPU time"], rows)
    shares = [" and ".join(f"{rounded(100 * s)}%" for s in np.mean(k, axis=0)) for k in scores]
    section.say(
        f"Over these {len(scores[0])} fits, one and two error bars held {shares[0]} of the "
        f"eigenvalues, {shares[1]} of the components' entries, and {shares[2]} of Y. Exact error "
        "bars would hold 68% and 95%."
    )
