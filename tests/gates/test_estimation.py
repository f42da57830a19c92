"""The public estimation builders of the paper's Appendix C, and the oracles' meaning."""

import numpy as np
import pytest

from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.backends import EmulatorSampler, GateSampler
from qmedr_qiskit.gates import (
    HadamardTest,
    MultiplyAdd,
    NormLookup,
    NormOracle,
    RowOracle,
    SquareRoot,
    distance_estimation,
    inner_product_estimation,
)
from qmedr_qiskit.gates.reversible import from_twos_complement

rng = np.random.default_rng(0)
A, B = rng.normal(size=(3, 5)) * [[1], [0], [2]], rng.normal(size=(6, 5))


def test_the_oracles_hold_the_data():
    norms = np.linalg.norm(A, axis=1)
    assert RowOracle.of(A).rows()[:, :5] * norms[:, None] == pytest.approx(A)
    assert NormOracle.of(norms).states()[0, :3] == pytest.approx(norms / np.linalg.norm(A))
    O1 = NormLookup.of(A, 6)
    assert O1.unit * O1.entries(np.arange(3)) == pytest.approx(norms, abs=O1.unit / 2)


def test_the_arithmetic_is_arithmetic():
    a, b = np.array([-4, 3, -1]), np.array([3, 2, 0])
    products = MultiplyAdd(3, 2, 5, signed=True).evaluate(a % 8, b, np.ones(3, dtype=int))
    assert from_twos_complement(products, 5).tolist() == [-11, 7, 1]
    assert SquareRoot(6, 3).entries(np.array([0, 9, 24, 63])).tolist() == [0, 3, 5, 7]


def test_the_hadamard_test_gives_signed_inner_products():
    a, b = (rows / np.linalg.norm(rows, axis=1, keepdims=True) for rows in (B[:2], B[2:]))
    success = HadamardTest(RowOracle.of(a), RowOracle.of(b)).success()
    assert success.reshape(4, 2) == pytest.approx((1 + b @ a.T) / 2)


@pytest.mark.parametrize("build", [inner_product_estimation, distance_estimation])
def test_99_of_100_estimates_are_within_the_precision(build):
    circuit = build(A, B, 0.05)
    shots = Runner(EmulatorSampler(seed=0)).once("test", circuit, 20_000)
    a, b, values = A[shots["i"]], B[shots["j"]], shots["value"]
    if build is inner_product_estimation:
        exact, values = (a * b).sum(axis=1), from_twos_complement(values, circuit.cregs[-1].size)
    else:
        exact = ((a - b) ** 2).sum(axis=1)
    assert np.mean(np.abs(values * circuit.metadata["unit"] - exact) <= 0.05) >= 0.99


@pytest.mark.parametrize("build", [inner_product_estimation, distance_estimation])
def test_they_give_the_same_gate_by_gate(build):
    circuit = build([[0.6, -0.8], [0.3, 0.1]], [[0.9, 0.2]], 0.5)
    expected = GateSampler().probabilities(circuit)
    assert EmulatorSampler().probabilities(circuit) == pytest.approx(expected, abs=1e-6)


def test_rows_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="5 and 2 entries"):
        distance_estimation(A, [[1.0, 2.0]], 0.1)
