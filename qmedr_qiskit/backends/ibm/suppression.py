"""Dynamical decoupling and twirling, where they apply."""

from __future__ import annotations

from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import Clbit, Qubit
from qiskit.transpiler import Target
from qiskit_ibm_runtime.options_models import SamplerOptions

_RANDOMIZATIONS = 16
_TWIRLABLE = {"cx", "cz", "ecr"}


class Suppression(NamedTuple):
    """Which of Runtime's two means of error suppression a circuit gets."""

    decoupling: bool = False
    twirling: bool = False

    def randomizations(self, shots: int) -> int:
        """How many twirled copies of a circuit share its shots."""
        return min(_RANDOMIZATIONS, shots) if self.twirling else 1

    def executions(self, shots: int) -> int:
        """The shots that run: twirling rounds them up."""
        return shots + -shots % self.randomizations(shots)

    def applied_to(self, options: SamplerOptions, shots: int) -> SamplerOptions:
        """A copy of the options for Runtime's sampler, with these choices made."""
        options = options.model_copy(deep=True)
        options.dynamical_decoupling.enable = self.decoupling
        twirling = options.twirling
        twirling.enable_gates = twirling.enable_measure = self.twirling
        twirling.num_randomizations = self.randomizations(shots)
        twirling.shots_per_randomization = "auto"
        twirling.strategy = "active"  # the default adds two pulses to idle qubits in every layer
        options.execution.meas_type = "classified"
        return options


def applicable(wanted: Suppression, circuit: QuantumCircuit, target: Target) -> Suppression:
    """What is left of `wanted` for a transpiled circuit on this device."""
    # Runtime writes both in rz, sx and x whatever the device has, and not into dynamic circuits.
    if circuit.has_control_flow_op() or not {"rz", "sx", "x"} <= set(target.operation_names):
        return Suppression()
    timed = target.dt is not None and all(
        name in target
        and all(p is not None and p.duration is not None for p in target[name].values())
        for name in {*circuit.count_ops(), "sx", "x"} - {"barrier", "delay"}
    )
    return Suppression(
        wanted.decoupling and timed and "delay" in target, wanted.twirling and _twirlable(circuit)
    )


def _twirlable(circuit: QuantumCircuit) -> bool:
    """Runtime also fails on a bit written twice, and on a gate after a qubit's last measurement."""
    written: set[Clbit] = set()
    ends_measured: dict[Qubit, bool] = {}
    for item in circuit.data:
        if item.name == "barrier":
            continue
        unfit = item.name not in _TWIRLABLE if len(item.qubits) > 1 else item.name == "delay"
        if unfit or written.intersection(item.clbits):
            return False
        written.update(item.clbits)
        for qubit in item.qubits:
            if item.clbits or qubit in ends_measured:
                ends_measured[qubit] = bool(item.clbits)
    return all(ends_measured.values())
