"""`from_matrix` against FABLE, on dense random matrices."""

import numpy as np
from fable import fable
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate

from benchmarks.page import Section, rounded
from qmedr_qiskit.encodings import from_matrix


def cx_count(gate: Gate) -> int:
    """The CX gates after transpiling, done in the same way for both encodings."""
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    flat = transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=1, qubits_initially_zero=False
    )
    return flat.count_ops()["cx"]


def run(section: Section) -> None:
    rows, ratios = [], []
    for n in (8, 16, 32):
        A = np.random.default_rng(0).standard_normal((n, n))
        ours, (circuit, largest_entry) = from_matrix(A), fable(A)
        alphas = np.array([ours.alpha, n * largest_entry]) / np.linalg.norm(A, 2)
        gates = ours, circuit.to_gate()
        plain = [cx_count(gate) for gate in gates]
        controlled = [cx_count(gate.control(1, annotated=False)) for gate in gates]
        ratios.append([alphas[0] * plain[0] / (alphas[1] * plain[1]), controlled[0] / plain[0]])
        cells = (f"{a:,} / {b:,}" for a, b in (alphas.round(2), plain, controlled))
        rows.append([f"{n} × {n}", *cells, *(rounded(ratio, 3) for ratio in ratios[-1])])
    header = ["`from_matrix` / FABLE", "α over the norm", "CX", "CX, controlled", "α × CX"]
    section.table([*header, "Our controlled / plain"], rows)
    product, control = np.max(ratios, axis=0)
    section.target("α × CX is at most 0.4 of FABLE's", product <= 0.4)
    section.target("the controlled form costs at most 2.5 times the plain one", control <= 2.5)
