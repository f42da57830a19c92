"""The eigenvector filter, held to projectors that are known by construction."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit, transpile
from qiskit_aer import AerSimulator
from scipy.linalg import block_diag
from scipy.stats import ortho_group, unitary_group

from qmedr_qiskit.encodings import eigenvector_filter, from_matrix, from_sparse, gram, product


def with_spectrum(values, group=ortho_group):
    """A matrix with these eigenvalues, and the function that gives the projector of one."""
    vectors = group.rvs(len(values), random_state=0)

    def function(gains):
        return vectors * gains @ vectors.conj().T

    return function(values), lambda value: function(np.equal(values, value))


@pytest.mark.parametrize("leak", [0.5, 1e-2, 1e-5, 1e-8])
@pytest.mark.parametrize(
    "values",
    [[3, -1, -1, 0, 0.5], [1, 0], [-1, 1e-3], [1e-30, 2e-30, -4e-30], [1, 1.01, 7, -7]],
    ids=str,
)
def test_each_eigenspace_is_kept_to_within_the_leak(values, leak):
    A, projector = with_spectrum(values)
    for value in set(values):
        gap = min(abs(other - value) for other in values if other != value)
        u = eigenvector_filter(from_matrix(A), value, gap, leak)
        assert np.linalg.norm(u.matrix() - projector(value), 2) <= leak <= u.epsilon
        assert u.alpha <= 2 / (1 - leak / 3)


def test_complex_sparse_and_gram_encodings():
    values = [4.0, 1.0, 0.0]
    A, projector = with_spectrum(values)
    B, complex_projector = with_spectrum(values, unitary_group)
    root = with_spectrum(np.sqrt(values))[0]
    for u, exact in (
        (gram(root), projector),
        (from_sparse(A), projector),
        (from_matrix(B), complex_projector),
    ):
        for value in values:
            assert_allclose(eigenvector_filter(u, value, 1.0).matrix(), exact(value), atol=1e-3)


def test_a_list_of_eigenvalues_is_chosen_among_by_an_index():
    values = [5.0, 0.3, -0.4, 0.0]  # the first is at the very end of the encoding's range
    A, projector = with_spectrum(values)
    u = eigenvector_filter(from_matrix(A), values[:3], gap=0.3)
    assert np.linalg.norm(u.matrix() - block_diag(*map(projector, values[:3])), 2) <= 1e-3


def test_a_rough_eigenvalue_only_shortens_the_eigenvector():
    A, projector = with_spectrum([2.0, 1.0, -1.0])
    for leak in 1e-2, 1e-4, 1e-8:
        block = eigenvector_filter(from_matrix(A), 1.09, 0.9, leak).matrix()
        length = np.trace(block @ projector(1.0))
        assert 0.6 < abs(length) <= 1
        assert np.linalg.norm(block - length * projector(1.0), 2) <= leak


def test_it_composes_with_other_encodings():
    A, projector = with_spectrum([2.0, 1.0, -1.0])
    u = from_matrix(A)
    assert_allclose(product(u, eigenvector_filter(u, 2, 1)).matrix(), 2 * projector(2), atol=2e-3)


@pytest.mark.parametrize("kept", [[1.0], [0.0, 0.5, 1.0]], ids=str)
def test_on_plain_aer(kept):
    A, projector = with_spectrum([1.0, 0.0])
    u = eigenvector_filter(from_matrix(A), kept, gap=0.5, leak=0.05)
    circuit = QuantumCircuit(u.num_qubits)
    circuit.h(range(u.num_system))
    circuit.append(u, circuit.qubits)
    circuit.save_statevector()
    simulator = AerSimulator()
    state = simulator.run(transpile(circuit, simulator, optimization_level=1)).result()
    result = state.get_statevector().data[: 2 * len(kept)] * u.alpha * 2 ** (u.num_system / 2)
    assert_allclose(result, block_diag(*map(projector, kept)).sum(axis=1), atol=0.05 * 2**0.5)
    assert_allclose(result, u.matrix().sum(axis=1), atol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"u": np.eye(2)}, "Expected a BlockEncoding"),
        ({"u": from_matrix([[0, 1], [0, 0]])}, "must be Hermitian"),
        ({"eigenvalues": 9}, "9 is not an eigenvalue: .* from -5 to 5"),
        ({"eigenvalues": np.nan}, "nan is not an eigenvalue"),
        ({"eigenvalues": []}, "Expected a real eigenvalue"),
        ({"gap": 0}, "gap must be"),
        ({"gap": 1e-9}, r"more than 2\*\*24 steps"),
        ({"gap": 1e-30}, r"more than 2\*\*24 steps"),
        ({"leak": 1e-12}, "leak must be from 1e-08"),
    ],
)
def test_refusals(arguments, cause):
    usual = {"u": from_matrix(np.diag([3.0, 4.0])), "eigenvalues": 3, "gap": 1}
    with pytest.raises(ValueError, match=cause):
        eigenvector_filter(**usual | arguments)
