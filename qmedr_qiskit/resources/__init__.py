"""Counting what circuits cost, without unrolling them."""

from qmedr_qiskit.resources.counting import count
from qmedr_qiskit.resources.counts import Counts, Resources
from qmedr_qiskit.resources.physical import ErrorModel, PhysicalResources
from qmedr_qiskit.resources.shape import Shape

__all__ = ["Counts", "ErrorModel", "PhysicalResources", "Resources", "Shape", "count"]
