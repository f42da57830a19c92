"""Counting what circuits cost, without unrolling them."""

from qmedr_qiskit.resources.counting import count
from qmedr_qiskit.resources.counts import Counts, Resources
from qmedr_qiskit.resources.shape import Shape

__all__ = ["Counts", "Resources", "Shape", "count"]
