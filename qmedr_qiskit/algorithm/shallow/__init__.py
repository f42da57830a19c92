"""A recipe short enough for today's devices. It demonstrates the algorithm, with no speed-up.

Each controlled exp(iHt) is computed and synthesised classically, so it costs the same few gates
for every t. Eigenvalues and eigenvectors are then read from measured bits.
"""

from qmedr_qiskit.algorithm.shallow.budget import BUDGETS
from qmedr_qiskit.algorithm.shallow.reduce import check_rank, reduce_shallow

__all__ = ["BUDGETS", "check_rank", "reduce_shallow"]
