"""EUDP's S2 as one factor, against the sum over all pairs."""

import numpy as np
import pytest
import scipy.sparse

from qmedr_qiskit import Recipe
from qmedr_qiskit.algorithm.matrix import complement
from qmedr_qiskit.algorithm.matrix.complement import complement_factor
from qmedr_qiskit.encodings.combination import LinearCombination
from qmedr_qiskit.encodings.hermitian import Gram
from qmedr_qiskit.problem import Settings, build_problem, prepare_samples
from qmedr_qiskit.problem.scatter import ComplementLaplacian
from qmedr_qiskit.recipes import procedure_for
from qmedr_qiskit.recipes.inputs import method_inputs

N = 40
rng = np.random.default_rng(0)
X = rng.normal(size=(N, 4)) * [1e3, 1, 1e-3, 0] + 7
UPPER = np.triu(rng.random((N, N)), 1)
GRAPHS = {
    "sparse": UPPER * (UPPER > 0.9),
    "a hub": np.triu(np.arange(N)[:, None] == np.zeros(N), 1) * 1.0,
    "complete": UPPER,
    "complete, with weights near 1": (1 - 1e-9 * UPPER) * (UPPER > 0),
    "all but one edge": (UPPER > 0) * (UPPER.max() > UPPER) * 1.0,
}


def coupling(S, scale=1.0):
    S = scipy.sparse.csr_array(S + S.T)
    return ComplementLaplacian((scipy.sparse.diags_array(S.sum(axis=1)) - S).tocsr(), scale)


@pytest.mark.parametrize("name", GRAPHS)
def test_the_factor_gives_the_scatter_of_the_other_pairs(name):
    i, j = np.triu_indices(N, 1)
    pairs = np.sqrt(0.3 * (1 - GRAPHS[name][i, j]))[:, None] * (X[i] - X[j])
    G, expected = complement_factor(coupling(GRAPHS[name], 0.3), X), pairs.T @ pairs
    assert len(G) <= N
    np.testing.assert_allclose(G.T @ G, expected, rtol=1e-9, atol=1e-13 * expected.max())


def test_a_hundred_thousand_samples_take_no_dense_matrix():
    x = rng.normal(size=(100_000, 1))
    path = scipy.sparse.eye_array(len(x), k=1)
    expected = len(x) ** 2 * x.var() - (np.diff(x[:, 0]) ** 2).sum()
    assert (complement_factor(coupling(path), x) ** 2).sum() == pytest.approx(expected, rel=1e-12)


def S2_of(recipe, **arguments):
    settings = Settings(method="eudp", **arguments)
    problem = build_problem(prepare_samples(X, None, settings), settings)
    return method_inputs(problem, recipe).operators.S2.encoding


def test_the_shallow_recipe_alone_keeps_the_signed_sum():
    one, two = (S2_of(procedure_for(name).choices) for name in ("default", "shallow"))
    assert (type(one), type(two)) == (Gram, LinearCombination)
    np.testing.assert_allclose(one.matrix(), two.matrix(), atol=1e-12)


def test_a_crowded_graph_too_large_for_a_dense_matrix_gets_the_signed_sum(monkeypatch):
    monkeypatch.setattr(complement, "MAX_DENSE_SAMPLES", N - 1)
    assert type(S2_of(Recipe(), n_neighbors=N - 1, sigma=1e5)) is LinearCombination
