"""Chebyshev filters whose steps do and do not fill the clock."""

import numpy as np

from qmedr_qiskit import encodings as enc
from qmedr_qiskit.gates.eigenfilter import ChebyshevFilter

TINY = np.random.default_rng(0).normal(size=(2, 2))

EXAMPLES = {
    "Chebyshev filter": lambda: ChebyshevFilter(
        enc.walk(enc.gram(TINY)), [0.2, 2.0, 1.1], [0.9, 0.5, 1.5], [5, 4, 2], 1
    ),
    "Chebyshev filter of one step, of a dilation": lambda: ChebyshevFilter(
        enc.walk(enc.dilation(enc.from_matrix(TINY))), [0.4], [1.0], [1], 1
    ),
}
