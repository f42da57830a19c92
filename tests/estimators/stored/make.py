"""Store fitted estimators, and what they give, for every later release to be held to.

Run it for each format, under the release that brings it: `python make.py format-N`. Once that
release is out, its files are never made again.
"""

import io
import json
import lzma
import pickle
import sys
import warnings
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit_aer import AerSimulator
from scipy.sparse import csr_array
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from qmedr_qiskit import MEDR, QMEDR, DeviceSampler, Recipe
from qmedr_qiskit import encodings as enc
from qmedr_qiskit.backends import AerSampler, EmulatorSampler, GateSampler
from qmedr_qiskit.resources import count

X = np.array([[4, 1, 0], [3, 2, 1], [1, 5, 0], [0, 4, 2], [2, 0, 3], [6, 3, 1]], dtype=float)
LABELS = [0, 0, 1, 1, 2, 2]
PAIRS = X[:, :2]
WIDE = np.array([[4, 1, 7, 0, 2], [0, 2, 7, 5, 1], [1, 6, 7, 0, 0]], dtype=float)
TABLE = pd.DataFrame(X, columns=["width", "höhe", "mass"])
S1 = np.array([[2.0, 0.5, 0.0], [0.5, 1.0, 0.2], [0.0, 0.2, 0.1]])
S2 = np.diag([0.2, 0.6, 1.5])
RESULTS = ("eigenvalues_", "components_", "embedding_", "mean_")
ERRORS = ("eigenvalue_errors_", "component_errors_", "embedding_errors_")


def quantum(**arguments):
    usual = {"n_neighbors": 2, "precision": 0.05, "backend": "emulator", "random_state": 0}
    return QMEDR(**usual | arguments)


def single(**arguments):
    return quantum(n_components=1, **arguments)


def own_circuit():
    """diag(cos 0.3, cos 1.1), with gates of Qiskit's and one of this package's inside a box."""
    inner = QuantumCircuit(2, name="inner")
    inner.ry(0.6, 1)
    inner.append(enc.from_circuit(QuantumCircuit(1), 1), [0])
    circuit = QuantumCircuit(2)
    circuit.append(inner.to_gate(), [0, 1])
    circuit.append(UnitaryGate([[0, 1], [1, 0]]), [0])
    circuit.cry(1.6, 0, 1, ctrl_state=0)
    circuit.x(0)
    return enc.from_circuit(circuit, 1)


def own_matrices():
    u = enc.from_sparse(S1)
    first = enc.linear_combination([enc.product(u, u), enc.gram(X / 8)], [0.5, 1.0])
    return first, enc.polynomial(enc.from_matrix(S2), [0.4, 0, 0.4])


def after_analog(q):
    q.analog_state()
    return q


def fitted(estimator, *data, how="fit"):
    return getattr(estimator, how)(*data), data[0]


CASES = {
    "exact": lambda: fitted(MEDR(n_neighbors=2), X),
    "exact-unfitted": lambda: (MEDR("eudp", 1, n_neighbors=2), X),
    "exact-table": lambda: fitted(MEDR("eda").set_output(transform="pandas"), TABLE, LABELS),
    "default": lambda: fitted(quantum(), X),
    "paper": lambda: fitted(single(recipe="paper"), PAIRS),
    "shallow": lambda: fitted(quantum(recipe="shallow"), X),
    "unfitted": lambda: (single(recipe=Recipe(window="rectangular")), X),
    "choices": lambda: fitted(single(recipe=Recipe(readout="squared", encoding="paper")), X),
    "wide": lambda: fitted(single(), WIDE),
    "eda-table": lambda: fitted(single(method="eda"), TABLE, LABELS),
    "matrices": lambda: fitted(single(), X, S1, S2, how="fit_matrices"),
    "own-matrices": lambda: fitted(single(), X, *own_matrices(), how="fit_matrices"),
    "hermitian": lambda: fitted(quantum(), X, S1, how="fit_hermitian"),
    "own-circuit": lambda: fitted(single(), PAIRS, own_circuit(), how="fit_hermitian"),
    "analog": lambda: (after_analog(quantum().fit(X)), X),
    "quantum-graph": lambda: fitted(single(method="enpe", quantum_graph=True), X),
    "automatic": lambda: fitted(
        single(backend="auto", random_state=np.random.RandomState(3)), PAIRS
    ),
    "emulator-sampler": lambda: fitted(single(backend=EmulatorSampler(seed=1)), PAIRS),
    "aer-sampler": lambda: fitted(single(backend=AerSampler(seed=1)), PAIRS),
    "gate-sampler": lambda: fitted(single(recipe="shallow", backend=GateSampler(seed=1)), PAIRS),
    "aer-simulator": lambda: fitted(single(backend=AerSimulator(method="statevector")), PAIRS),
    "device": lambda: fitted(
        single(recipe="shallow", backend=DeviceSampler("fake_manila", seed=2, max_jobs=50)), PAIRS
    ),
    "pipeline": lambda: fitted(make_pipeline(StandardScaler(), single()), X),
    "joblib": lambda: fitted(single(method="eudp"), X),
    # From format 2 on:
    "lean": lambda: fitted(single(recipe="lean", backend=GateSampler(seed=1)), PAIRS),
    "lookups": lambda: fitted(single(recipe=Recipe(oracles="qrom")), PAIRS),
    "own-graph": lambda: fitted(single(graph=csr_array(np.eye(6, k=1))), X),
}


def described(stored, data, *, analog=False):
    """What an estimator, or a pipeline that ends in one, gives."""
    q = stored[-1] if isinstance(stored, Pipeline) else stored
    arguments = q.get_params().items()
    plain = {name: v for name, v in arguments if isinstance(v, str | int | float | None)}
    facts = {"arguments": plain, "data": np.asarray(data).tolist()}
    if not hasattr(q, "components_"):
        return facts
    facts |= {name: getattr(q, name).tolist() for name in RESULTS + ERRORS if hasattr(q, name)}
    facts["features"] = list(getattr(q, "feature_names_in_", []))
    facts["transform"] = np.asarray(stored.transform(data)).tolist()
    if isinstance(q, QMEDR):
        facts["report"] = repr(q.report_)
        facts["search"] = [
            [int(t.component), int(t.rounds), str(t.threshold), float(t.measured), t.accepted]
            for t in q.report_.search
        ]
        facts["resources"] = q.resources().to_dict()
        stages = ("spectrum", "digital", "analog")[: 2 + analog]
        facts["circuits"] = {stage: outline(q.circuit(stage)) for stage in stages}
    return facts


def outline(circuit):
    return {
        "registers": [[r.name, r.size] for r in circuit.qregs + circuit.cregs],
        "boxes": [
            [item.label or item.name, [circuit.find_bit(qubit).index for qubit in item.qubits]]
            for item in circuit.data
        ],
        "metadata": circuit.metadata,
        "counts": count(circuit).to_dict(),
    }


def main(folder):
    folder.mkdir()
    warnings.simplefilter("ignore")
    recorded = {}
    for name, case in CASES.items():
        stored, data = case()
        # First, so that a circuit which is calibrated on request is in the pickle.
        recorded[name] = described(stored, data, analog=name == "analog")
        (joblib.dump if name == "joblib" else pickle.dump)(stored, stream := io.BytesIO())
        (folder / f"{name}.xz").write_bytes(lzma.compress(stream.getvalue()))
        print(name)
    (folder / "recorded.json.xz").write_bytes(lzma.compress(json.dumps(recorded).encode()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
