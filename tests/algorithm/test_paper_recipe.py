"""The paper's recipe gives what the paper's method really gives, and each choice swaps alone."""

import dataclasses

import numpy as np
import pytest
from scipy import linalg

from qmedr_qiskit import MEDR, QMEDR, Recipe
from qmedr_qiskit.algorithm.recipe import CHOICES

X, LABELS = np.random.default_rng(0).normal(size=(8, 4)), np.arange(8) % 3
CENTRED = X - X.mean(axis=0)
UNIT = np.linalg.norm(CENTRED, axis=1).max()


def papers_matrices(method):
    """S1 and S2 from the paper's formulas, with three neighbours and joint scaling."""
    squared = ((X[:, None] - X) ** 2).sum(axis=2)
    nearest = np.argsort(squared, axis=1)[:, 1:4]
    listed, W = np.zeros((8, 8), dtype=bool), np.zeros((8, 8))
    for i, near in enumerate(nearest):
        local = (X[near] - X[i]) @ (X[near] - X[i]).T
        row = np.linalg.solve(local + 1e-3 * np.trace(local) * np.eye(3), np.ones(3))
        listed[i, near], W[i, near] = True, row / row.sum()
    S = np.exp(-squared / squared[listed].mean()) * (listed | listed.T)
    same_class = (LABELS[:, None] == LABELS) / np.bincount(LABELS)[LABELS]

    def laplacian(weights):
        return np.diag(weights.sum(axis=1)) - weights

    couplings = {
        "elpp": (laplacian(S), np.diag(S.sum(axis=1))),
        "eudp": (laplacian(S), laplacian(1 - S)),
        "enpe": (W, np.eye(8)),
        "eda": (same_class, np.eye(8) - same_class),
    }
    pair = [CENTRED.T @ K @ CENTRED for K in couplings[method]]
    return [matrix / max(np.linalg.norm(each, 2) for each in pair) for matrix in pair]


def singular_pairs(method):
    S1, S2 = papers_matrices(method)
    _, values, rows = np.linalg.svd(linalg.expm(-S2) @ linalg.expm(S1))
    kept = [0, 1] if method == "eda" else [3, 2]
    return values[kept], rows[kept].T


@pytest.mark.parametrize("method", ["elpp", "eudp", "enpe", "eda"])
def test_it_gives_magnitudes_of_projections_on_singular_vectors(method):
    fit = QMEDR(method, n_neighbors=3, recipe="paper", precision=0.05, random_state=0)
    values, R = singular_pairs(method)
    assert fit.fit_transform(X, LABELS) == pytest.approx(np.abs(CENTRED @ R), abs=0.05 * UNIT)
    assert fit.transform(X) == pytest.approx(np.abs(CENTRED @ R), abs=0.05 * UNIT)
    assert fit.eigenvalues_ == pytest.approx(values, abs=0.05)
    assert all(word in repr(fit.report_) for word in ("paper", "magnitudes", "singular vectors"))

    signed = CENTRED @ R * np.sign(np.diag(fit.components_ @ R))
    analog = fit.analog_state()
    assert (np.sum(analog * signed) / np.linalg.norm(analog) / np.linalg.norm(signed)) ** 2 > 0.99
    assert np.sum(analog**2) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("choice", [name for name in CHOICES if name != "enpe"])
def test_each_choice_swaps_alone(choice):
    recipe = Recipe().replace(**{choice: CHOICES[choice][1]})
    exact = MEDR("eda").fit_transform(X, LABELS)
    singular = CENTRED @ singular_pairs("eda")[1]
    assert np.abs(np.abs(singular) - np.abs(exact)).max() > 0.02 * UNIT
    fit = QMEDR("eda", recipe=recipe, random_state=0).fit(X, LABELS)
    expected = {
        "readout": np.abs(exact),
        "hermitian_form": singular * np.sign(np.sum(singular * fit.embedding_, axis=0)),
    }
    assert fit.embedding_ == pytest.approx(expected.get(choice, exact), abs=0.01 * UNIT)
    assert choice in fit.report_.recipe


def test_the_squared_readout_stays_in_the_row_span():
    wide = np.random.default_rng(0).normal(size=(5, 7))
    exact = MEDR(n_neighbors=2, scaling="spectral", n_components=4).fit(wide)
    fit = QMEDR(**exact.get_params(), recipe=Recipe(readout="squared"), random_state=0).fit(wide)
    assert fit.embedding_ == pytest.approx(np.abs(exact.embedding_), abs=0.01)
    assert fit.components_ == pytest.approx(exact.components_, abs=0.01)


def test_a_recipe_is_immutable_and_checked():
    with pytest.raises(dataclasses.FrozenInstanceError):
        Recipe().window = "rectangular"
    with pytest.raises(ValueError, match="window must be 'kaiser' or 'rectangular'"):
        Recipe.paper().replace(window="hann")
    with pytest.raises(ValueError, match="recipe must be"):
        QMEDR(recipe="fast").fit(X)
    with pytest.raises(ValueError, match="not Hermitian"):
        QMEDR("enpe", recipe=Recipe(enpe="paper")).fit(X)
    with pytest.raises(ValueError, match="Eigenvalue 1 is repeated"):
        QMEDR(recipe=Recipe(readout="squared")).fit_hermitian(X, np.diag([1, 1, 0, 0]))


def test_the_analog_state_keeps_the_signs_that_the_squared_read_out_loses():
    problem = {"n_neighbors": 3, "random_state": 0, "precision": 0.05}
    fit = QMEDR(recipe=Recipe(readout="squared"), **problem).fit(X)
    Y = MEDR(n_neighbors=3).fit_transform(X)
    assert fit.embedding_.min() >= 0
    assert fit.analog_state() == pytest.approx(Y / np.linalg.norm(Y), abs=0.05)
