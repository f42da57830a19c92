"""Block-encodings and their algebra.

Every builder returns a `BlockEncoding`: a gate whose `alpha`, `num_ancillas` and `epsilon` follow
from its parts. The system's qubits come first, so `Operator(u).data[:n, :n] * u.alpha` is the
matrix to within `u.epsilon`.
"""

from qmedr_qiskit.encodings.base import BlockEncoding
from qmedr_qiskit.encodings.combination import linear_combination
from qmedr_qiskit.encodings.custom import from_circuit
from qmedr_qiskit.encodings.exponentials import exponential
from qmedr_qiskit.encodings.hermitian import dilation, gram
from qmedr_qiskit.encodings.matrix import from_matrix
from qmedr_qiskit.encodings.products import product
from qmedr_qiskit.encodings.projectors import eigenvector_filter
from qmedr_qiskit.encodings.qsvt import polynomial
from qmedr_qiskit.encodings.scatter import density_operator, quadratic_form
from qmedr_qiskit.encodings.simulation import controlled_simulation, hamiltonian_simulation
from qmedr_qiskit.encodings.sparse import from_sparse
from qmedr_qiskit.encodings.walks import walk

__all__ = [
    "BlockEncoding",
    "controlled_simulation",
    "density_operator",
    "dilation",
    "eigenvector_filter",
    "exponential",
    "from_circuit",
    "from_matrix",
    "from_sparse",
    "gram",
    "hamiltonian_simulation",
    "linear_combination",
    "polynomial",
    "product",
    "quadratic_form",
    "walk",
]
