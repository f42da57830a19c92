"""Running reversible gates on bit strings."""

from __future__ import annotations

import numpy as np
from qiskit.circuit import ControlledGate
from qiskit.quantum_info import Operator

from qmedr_qiskit.backends.bits import Bits
from qmedr_qiskit.backends.mixture import Permutation
from qmedr_qiskit.gates.base import LazyGate, Step, wires
from qmedr_qiskit.gates.reversible import Reversible

_MAX_TABULATED_QUBITS = 8


def as_permutation(step: Step) -> Permutation | None:
    """What the step does to basis states, if it is known to map them to basis states."""
    gate, qubits, _ = step
    if isinstance(gate, Reversible):
        registers = [[qubits[q] for q in run] for run in wires(*gate.widths)]
        return lambda bits: bits.written(registers[-1], gate.evaluate(*map(bits.read, registers)))
    if isinstance(gate, ControlledGate) and gate.name.startswith("mcx"):
        controls, target = qubits[: gate.num_ctrl_qubits], [qubits[gate.num_ctrl_qubits]]

        def flip(bits: Bits) -> Bits:
            return bits.written(
                target, bits.read(target) ^ (bits.read(controls) == gate.ctrl_state)
            )

        return flip
    if isinstance(gate, LazyGate) or gate.num_qubits > _MAX_TABULATED_QUBITS or _hides_lazy(step):
        return None
    magnitudes = np.abs(Operator(gate).data)
    if magnitudes.max(axis=0).min() < 1 - 1e-12:
        return None
    images = magnitudes.argmax(axis=0)
    return lambda bits: bits.written(qubits, images[bits.read(qubits)])


def _hides_lazy(step: Step) -> bool:
    """Whether taking the gate's matrix could unroll one of this package's gates."""
    gate = step.gate
    if isinstance(gate, LazyGate):
        return True
    if hasattr(gate, "__array__"):
        return False
    inner = getattr(gate, "definition", None)
    return inner is None or any(_hides_lazy(Step(item.operation, ())) for item in inner.data)
