"""The forms in which people bring polynomials, sparse matrices and circuits."""

import numpy as np
import pytest
import scipy.sparse
import scipy.special
from numpy import polynomial as npp
from numpy.polynomial.chebyshev import chebinterpolate
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import RYGate
from qiskit.quantum_info import SparsePauliOp

from qmedr_qiskit import encodings as enc

VALUES = np.array([0.8, -0.6])
U = enc.from_matrix(np.diag(VALUES))  # alpha is 1
CUBIC = npp.Polynomial([0, -0.2, 0, 0.5])
KINDS = [npp.Polynomial, npp.Chebyshev, npp.Legendre, npp.Laguerre, npp.Hermite, npp.HermiteE]


def applied(coefficients):
    return np.diag(enc.polynomial(U, coefficients).matrix())


@pytest.mark.parametrize("degree", [15, 16, 200])
@pytest.mark.parametrize("wave", [np.sin, np.cos])
def test_an_interpolated_series_keeps_its_parity(wave, degree):
    series = chebinterpolate(lambda x: wave(3 * x) / 2, degree)
    np.testing.assert_allclose(applied(series), wave(3 * VALUES) / 2, atol=1e-9)


def test_what_is_dropped_as_noise_is_declared_as_error():
    clean, noisy = (np.float32([noise, 0.5, noise]) for noise in (0, 2e-8))
    extra = enc.polynomial(U, noisy).epsilon - enc.polynomial(U, clean).epsilon
    assert extra == pytest.approx(4e-8, rel=1e-3)


def test_noise_is_judged_against_the_series_itself():
    np.testing.assert_allclose(applied([1e-30, 1e-3]), 1e-3 * VALUES, atol=1e-12)
    for mixed in ([1e-9, 0.5], [1e-20, 1e-20], np.poly1d([0.5, 0, 0, 0.1])):
        with pytest.raises(ValueError, match="even or an odd"):
            enc.polynomial(U, mixed)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("place", [{}, {"domain": [0, 3]}, {"domain": [-2, 5], "window": [0, 1]}])
def test_a_polynomial_object_is_the_function_that_it_evaluates_to(kind, place):
    expected = 0.5 * VALUES**3 - 0.2 * VALUES
    np.testing.assert_allclose(applied(CUBIC.convert(kind=kind, **place)), expected, atol=1e-10)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (np.poly1d([0.5, 0, 0, 0]), [0.256, -0.108]),
        (np.poly1d([0.5, -0.5], r=True), [0.39, 0.11]),
        (scipy.special.legendre(2), [0.46, 0.04]),
        (npp.Chebyshev([0, 0.5], domain=[-2, 2]), [0.2, -0.15]),
        (npp.Polynomial.fit(np.arange(5), np.arange(5) ** 2 / 2, 3), [0.32, 0.18]),
        (np.array([0, 0.5], dtype=complex), [0.4, -0.3]),
    ],
)
def test_other_forms_of_polynomial(given, expected):
    np.testing.assert_allclose(applied(given), expected, atol=1e-10)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (np.ma.masked_equal([0, 0.3, 0, -99], -99), "none masked"),
        (npp.Polynomial([0, 1j]), "finite real"),
        (np.poly1d([np.nan, 0]), "finite real"),
        (np.poly1d([0]), "must not be zero"),
        ([], "must not be zero"),
        (npp.Polynomial.basis(10**6), "degree above"),
    ],
)
def test_a_polynomial_that_cannot_be_encoded_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        enc.polynomial(U, given)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dia", "dok", "bsr"])
def test_a_real_sparse_matrix_may_have_a_complex_dtype(form):
    H = SparsePauliOp(["XX", "YY", "ZI"], [0.5, 0.25, -1.0])
    given = H.to_matrix(sparse=True).asformat(form)
    np.testing.assert_allclose(enc.from_sparse(given).matrix(), H.to_matrix(), atol=1e-12)
    assert given.dtype == complex


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([[0, 1j], [1, 0]], "takes a real matrix"),
        ([[0, 1], [np.inf, 0]], r"Entry \[1, 0\] is inf"),
        ([1.0, 2.0], "Expected a matrix"),
    ],
)
@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_sparse_and_dense_are_refused_alike(given, message, form):
    with pytest.raises(ValueError, match=message):
        enc.from_sparse(form(np.array(given)))


def rotation(angle, phase=0.0):
    circuit = QuantumCircuit(1, global_phase=phase)
    circuit.ry(angle, 0)
    return circuit


def hidden(circuit):
    gate = Gate("mine", 1, [])
    gate.definition = circuit
    return gate


@pytest.mark.parametrize(
    "build",
    [
        rotation,
        RYGate,
        lambda a: rotation(0.1, phase=2 * a),
        lambda a: rotation(a).to_gate(),
        lambda a: rotation(a).to_gate().control(annotated=False),
        lambda a: hidden(rotation(a)),
    ],
)
def test_a_free_parameter_is_refused_at_once(build):
    with pytest.raises(ValueError, match=r"free parameter \(a\).*assign_parameters"):
        enc.from_circuit(build(Parameter("a")), 1)


def test_a_parameter_that_was_given_a_value_is_accepted():
    bound = rotation(2 * Parameter("a")).assign_parameters([np.arccos(0.6)])
    np.testing.assert_allclose(enc.from_circuit(bound, 1).matrix(), [[0.6, -0.8], [0.8, 0.6]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((rotation(np.nan), 1), "angle of nan"),
        ((Gate("opaque", 1, []), 1), "no definition"),
        ((np.eye(2), 1), "use from_matrix"),
        ((QuantumCircuit(2), 1.5), "num_system must be"),
    ],
)
def test_what_is_no_circuit_of_one_matrix_is_refused_at_once(arguments, message):
    with pytest.raises(ValueError, match=message):
        enc.from_circuit(*arguments)
