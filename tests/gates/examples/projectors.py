"""The eigenvector filter as a block-encoding."""

import numpy as np

from qmedr_qiskit.encodings import eigenvector_filter, gram

G = np.array([[1.0, 0.5], [0.2, -0.1]])
LOW, HIGH = np.linalg.eigvalsh(G.T @ G)

EXAMPLES = {
    "projector": lambda: eigenvector_filter(gram(G), HIGH, HIGH - LOW, leak=0.5),
    "projectors by index": lambda: eigenvector_filter(gram(G), [0.0, 0.6], 0.7, leak=0.5),
}
