"""The digital state holds the Y that the fit read from narrower circuits."""

import numpy as np
import pytest
from sklearn.datasets import load_wine
from sklearn.exceptions import ConvergenceWarning

from qmedr_qiskit import MEDR, QMEDR
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.backends import EmulatorSampler
from qmedr_qiskit.gates.reversible import from_twos_complement


def least_share_near(fit, Y, allowed):
    """Over the columns, the least share of the state's shots that are near their entry of Y."""
    circuit = fit.circuit("digital")
    shots = Runner(EmulatorSampler(seed=0)).once("again", circuit, 20_000)
    values = from_twos_complement(shots["value"], circuit.cregs[-1].size) * circuit.metadata["unit"]
    near = np.abs(values - Y[shots["sample"], shots["component"]]) <= allowed
    return (np.bincount(shots["component"], near) / np.bincount(shots["component"])).min()


def longest(X):
    return np.linalg.norm(X - X.mean(axis=0), axis=1).max()


@pytest.mark.parametrize("standardised", [True, False], ids=["short filters", "a long filter"])
def test_it_keeps_its_guarantee(wine, standardised):
    X, y = wine if standardised else load_wine(return_X_y=True)
    fit = QMEDR("eda", backend="emulator", random_state=0).fit(X, y)
    assert least_share_near(fit, MEDR("eda").fit_transform(X, y), 0.01 * longest(X)) >= 0.99


def test_it_holds_the_same_basis_of_a_cluster_as_the_embedding():
    sampler, rng = EmulatorSampler(seed=0), np.random.default_rng(0)
    sampler.max_search_bits = 18
    X, Q = rng.normal(size=(20, 7)), np.linalg.qr(rng.normal(size=(7, 7)))[0]
    H = Q * np.append(0.5 - 1e-4 * np.array([0, 1, 2, 3, 4, 9]), 0) @ Q.T
    fit = QMEDR(n_components=5, backend=sampler, random_state=0)
    with pytest.warns(ConvergenceWarning, match="could not be told apart"):
        fit.fit_hermitian(X, H)
    assert least_share_near(fit, fit.embedding_, 0.02 * longest(X)) >= 0.99
