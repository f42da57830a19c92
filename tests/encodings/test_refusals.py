import numpy as np
import pytest
from qiskit import QuantumCircuit

from qmedr_qiskit import encodings as enc

SKEW = enc.from_matrix([[0.1, 0.5], [-0.2, 0.3]])
HALF = enc.from_matrix([[0.5, 0.1], [0.1, -0.2]])
THREE = enc.from_matrix(np.eye(3))
ROUGH = enc.exponential(HALF, -1, 0.05)

CASES = {
    "must be Hermitian, but it differs": lambda: enc.exponential(SKEW),
    "must be Hermitian, but it is 2 x 3": lambda: enc.walk(enc.from_matrix(np.ones((2, 3)))),
    "differs from its adjoint": lambda: enc.hamiltonian_simulation(SKEW, 1.0),
    "Symmetrise it": lambda: enc.controlled_simulation(SKEW, 2, 1.0),
    "outside bounds": lambda: enc.exponential(enc.from_matrix(3 * np.eye(2))),
    "epsilon=1e-18 cannot be reached": lambda: enc.exponential(HALF, 1, 1e-18),
    "epsilon=1e-17 cannot be reached": lambda: enc.exponential(HALF, 1, 1e-17, method="lcu"),
    "epsilon=1e-06 cannot be reached": lambda: enc.hamiltonian_simulation(ROUGH, 1.0, 1e-6),
    "epsilon must be a finite number above 0": lambda: enc.exponential(HALF, 1, 0),
    "c must be a finite real number": lambda: enc.exponential(HALF, 1j),
    "times the norm must be at most": lambda: enc.exponential(HALF, 1e4),
    "method must be": lambda: enc.exponential(HALF, method="taylor"),
    "2 columns, but .* 3 rows": lambda: enc.product(HALF, THREE),
    "sizes do not match": lambda: enc.linear_combination([HALF, THREE], [1, 1]),
    "has 3 columns": lambda: enc.quadratic_form(np.ones((3, 2)), HALF),
    "a coefficient for each": lambda: enc.linear_combination([HALF], [1, 1]),
    "not all zero": lambda: enc.linear_combination([HALF], [0]),
    "even or an odd polynomial": lambda: enc.polynomial(HALF, [0.1, 0.2]),
    "M must be a power of two": lambda: enc.controlled_simulation(HALF, 3, 1.0),
    "Expected a BlockEncoding": lambda: enc.exponential(np.eye(2)),
    r"Entry \[0, 1\] is nan": lambda: enc.from_matrix([[1, np.nan]]),
    "Expected a matrix of numbers": lambda: enc.from_matrix([1, 2]),
    "takes a real matrix": lambda: enc.gram([[1j]]),
    "num_system must be from 1": lambda: enc.from_circuit(QuantumCircuit(2), 3),
    "too large to simulate": lambda: enc.from_circuit(QuantumCircuit(30), 2).matrix(),
    "the limit is 4,096": lambda: enc.from_matrix(np.ones((5000, 2))).matrix(),
}


@pytest.mark.parametrize("message", CASES)
def test_the_error_names_the_cause(message):
    with pytest.raises(ValueError, match=message):
        CASES[message]()
