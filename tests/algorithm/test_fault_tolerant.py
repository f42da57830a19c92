"""Whole runs with `Recipe(oracles=...)`."""

import pickle

import numpy as np
import pytest
from qiskit import qasm3
from sklearn.datasets import load_iris

from qmedr_qiskit import MEDR, QMEDR, Recipe
from qmedr_qiskit.algorithm.matrix.exponents import Exponent
from qmedr_qiskit.encodings import gram
from qmedr_qiskit.export import open_boxes, save_circuit
from qmedr_qiskit.gates import RowOracle
from qmedr_qiskit.gates.cost import circuit_cost
from qmedr_qiskit.resources import Shape, count

QROM, QROAM = Recipe(oracles="qrom"), Recipe(oracles="qroam")
IRIS, SPECIES = load_iris(return_X_y=True)
rng = np.random.default_rng(0)
WIDE = rng.normal(size=(6, 20)) * np.logspace(3, -3, 20)  # rank 5, and badly scaled


def fit(X, y, method, recipe, m=2):
    return QMEDR(method, m, n_neighbors=3, recipe=recipe, backend="emulator", random_state=0).fit(
        X, y
    )


@pytest.mark.parametrize(
    ("X", "y", "method", "recipe"),
    [(IRIS, SPECIES, "eda", QROM), (IRIS, None, "eudp", QROAM), (WIDE, None, "elpp", QROAM)],
)
def test_rounded_angles_keep_the_promise(X, y, method, recipe):
    quantum, exact = fit(X, y, method, recipe), MEDR(method, 2, n_neighbors=3).fit(X, y)
    longest = np.linalg.norm(X - X.mean(axis=0), axis=1).max()
    assert np.abs(quantum.eigenvalues_ - exact.eigenvalues_).max() <= 0.01
    assert np.abs(quantum.embedding_ - exact.embedding_).max() <= 0.01 * longest
    spent = quantum.resources()
    assert spent.by_gate["O2"].toffolis > 0
    assert [spent.by_gate[name].rotations for name in ("O1", "O2", "O3")] == [0, 0, 0]


@pytest.mark.parametrize("c", [0.5, -0.5, -4])
@pytest.mark.parametrize("relative", [1e-3, 1e-9])
def test_an_exponential_of_rounded_angles_is_as_accurate_as_asked(c, relative):
    G = rng.normal(size=(30, 12))
    G /= np.linalg.norm(G, 2)
    values, vectors = np.linalg.eigh(G.T @ G)
    u = Exponent(gram(G), 0, 1, rounds_angles=True).exponential(c, relative, "qsvt", "exp")
    error = np.linalg.norm(u.matrix() - vectors * np.exp(c * values) @ vectors.T, 2)
    assert u.unitary.rows.angle_bits < 20 - np.log2(relative)
    assert error <= u.epsilon <= relative * max(1, np.exp(c))


def test_a_stored_fit_gives_circuits_that_match_its_counts(tmp_path):
    live = fit(IRIS[::15], None, "elpp", QROAM, m=1)
    quantum = pickle.loads(pickle.dumps(live))
    circuit, step = quantum.circuit("digital"), quantum.resources().by_step["digital state"]
    assert [register.name for register in circuit.qregs[-2:]] == ["gradient", "lookup"]
    assert count(circuit).to_dict() == count(live.circuit("digital")).to_dict()
    # The fit read Y from narrower forms of that circuit.
    assert circuit.num_qubits == pytest.approx(step.qubits, abs=2)
    assert 1 / 4 < count(circuit).toffolis * step.shots / step.toffolis < 4
    save_circuit(quantum.circuit("spectrum"), tmp_path / "spectrum.qasm", shared=True)
    assert "gate qmedr_QROM" in (tmp_path / "spectrum.qasm").read_text()


def test_an_exported_oracle_has_the_gates_that_are_counted(tmp_path):
    gate = QROAM.compiler().gate(RowOracle.of(WIDE[:, :4]).rounded(4))
    save_circuit(gate, tmp_path / "O2.qasm")
    for circuit in open_boxes(gate, "all"), qasm3.load(tmp_path / "O2.qasm"):
        cost = circuit_cost(circuit)
        assert (cost.two_qubit_gates, cost["t_gates"]) == (
            gate.cost.two_qubit_gates,
            gate.cost["t_gates"],
        )


def test_forecasts_show_the_trade_of_qubits_for_t_gates():
    recipes = Recipe(), QROM, QROAM.replace(max_extra_qubits=500), QROAM
    costs = [QMEDR(recipe=recipe).resources(Shape(200, 1024, 0.01)) for recipe in recipes]
    plain, qrom, capped, qroam = costs
    assert len({cost.oracle_queries for cost in costs}) == 1
    assert plain.qubits < qrom.qubits < capped.qubits <= qrom.qubits + 500 < qroam.qubits
    assert plain.t_gates > qrom.t_gates > capped.t_gates > qroam.t_gates
    assert plain.t_gates > 1000 * qroam.t_gates


def test_a_recipe_names_its_oracles_and_the_released_names_stay():
    recipes = Recipe(), Recipe.paper(), Recipe.paper().replace(oracles="qrom")
    assert list(map(str, recipes)) == ["default", "paper", "paper with oracles=qrom"]
    capped = Recipe(oracles="qroam", max_extra_qubits=0)
    assert str(capped) == "default with oracles=qroam, max_extra_qubits=0"


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"oracles": "qram"}, "'rotations', 'qrom' or 'qroam'"),
        ({"oracles": "qrom", "max_extra_qubits": 9}, "for oracles='qroam' alone"),
        ({"oracles": "qroam", "max_extra_qubits": -1}, "whole number from 0"),
        ({"oracles": "qrom", "base": "lean"}, "one choice"),
    ],
)
def test_bad_choices_are_named(choices, message):
    with pytest.raises(ValueError, match=message):
        Recipe(**choices)
