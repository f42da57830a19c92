"""Turning circuits into a round of jobs, or finding out early that they cannot be one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from qmedr_qiskit.backends.ibm import calibration
from qmedr_qiskit.backends.ibm.calibration import LEAST_FIDELITY
from qmedr_qiskit.backends.ibm.channel import Channel
from qmedr_qiskit.backends.ibm.check import DeviceCheck
from qmedr_qiskit.backends.ibm.compiler import (
    calibrated,
    compile_circuits,
    two_qubit_gates,
    used_qubits,
    verify,
)
from qmedr_qiskit.backends.ibm.errors import DeviceRefusal
from qmedr_qiskit.backends.ibm.journal import Round
from qmedr_qiskit.backends.ibm.packing import MAX_TWO_QUBIT_GATES, pack
from qmedr_qiskit.backends.ibm.suppression import Suppression, applicable
from qmedr_qiskit.gates.cost import circuit_cost

# Transpiling seldom saves as much as this factor, so a circuit further out is not unrolled.
_HOPELESS = 10

_SMALLER = (
    'The shallow recipe (--recipe shallow, recipe="shallow") takes about 30 two-qubit gates for up '
    "to 4 features, and 250 for up to 8. The lean one (--recipe lean), which makes the "
    "exponentials on the device, takes several hundred for 2 features. A simulator runs any."
)


class Plan(NamedTuple):
    """A check, with the round and its transpiled circuits unless they were refused unseen."""

    check: DeviceCheck
    round: Round | None = None
    circuits: Sequence[QuantumCircuit] = ()


def plan_round(
    circuits: Sequence[QuantumCircuit],
    shots: Sequence[int],
    channel: Channel,
    wanted: Suppression,
    force: bool,
) -> Plan:
    """Count, transpile, verify and pack `circuits`. Nothing is sent."""
    name, target = channel.backend.name, channel.backend.target
    counted = _count(circuits, name, target, force)
    if counted.refusal:
        return Plan(counted)
    if len(circuits) > 1 and not force:  # the longest may spare transpiling all the others
        trial = plan_round([max(circuits, key=_gates_before_routing)], [1], channel, wanted, force)
        if trial.check.refusal:
            return Plan(trial.check.without_totals())

    compiled = compile_circuits(circuits, target)
    for circuit in compiled:
        verify(circuit, target)
    forecasts = [calibration.forecast(circuit, target) for circuit in compiled]
    pause = channel.rep_delay
    suppressions = [applicable(wanted, circuit, target) for circuit in compiled]
    for k, served in calibrated(circuits).items():
        suppressions[k] = suppressions[served]  # twirling changes how often a bit is misread
    jobs = pack(compiled, shots, [pause + one.duration for one in forecasts], suppressions)
    qubits = max(len(used_qubits(circuit)) for circuit in compiled)
    gates = max(map(two_qubit_gates, compiled))
    fidelity = min(forecast.fidelity for forecast in forecasts)
    round_ = Round("", channel.how, qubits, gates, fidelity, jobs)

    noise = None if force else _as_noise(gates, fidelity, name, target)
    return Plan(
        DeviceCheck.of(name, [round_], noise or channel.objection(qubits)), round_, compiled
    )


def objection_to(circuit: QuantumCircuit, name: str, target: Target, force: bool) -> str | None:
    """Why a circuit that was transpiled earlier may not be sent to the device as it is now."""
    try:
        verify(circuit, target)
    except DeviceRefusal as refusal:
        return str(refusal)
    fidelity = calibration.forecast(circuit, target).fidelity
    return None if force else _as_noise(two_qubit_gates(circuit), fidelity, name, target)


def _as_noise(gates: int, fidelity: float, name: str, target: Target) -> str | None:
    if fidelity >= LEAST_FIDELITY:
        return None
    return (
        f"On {name} a circuit of {gates:,} two-qubit gates has an expected fidelity of "
        f"{fidelity:.2g}, below {LEAST_FIDELITY}, so it would return noise. "
        f"{_what_fits(target)} --force (force=True) sends it all the same."
    )


def _count(
    circuits: Sequence[QuantumCircuit], name: str, target: Target, force: bool
) -> DeviceCheck:
    """What can be said without unrolling: a lazy circuit can hold 10^12 gates."""
    qubits = max(circuit.num_qubits for circuit in circuits)
    gates = max(map(_gates_before_routing, circuits))
    check = DeviceCheck(name, qubits, gates, calibration.typical_fidelity(gates, target))
    size = f"A circuit has {gates:,} two-qubit gates before routing, on {qubits} qubits"
    if qubits > (target.num_qubits or math.inf):
        problem = f"{size}, and {name} has {target.num_qubits} qubits."
    elif gates > MAX_TWO_QUBIT_GATES:
        problem = (
            f"{size}. On {name} it would return only noise, and it cannot be forced: the service "
            f"takes at most {MAX_TWO_QUBIT_GATES:,}."
        )
    elif not force and gates > _HOPELESS * (calibration.gates_that_fit(target) or math.inf):
        problem = f"{size}. On {name} it would return only noise; --force (force=True) sends it."
    else:
        return check
    return replace(check, refusal=f"{problem} {_what_fits(target)}")


def _gates_before_routing(circuit: QuantumCircuit) -> int:
    if not circuit.has_control_flow_op():
        return circuit_cost(circuit).two_qubit_gates
    static, branches = circuit.copy_empty_like(), 0
    for item in circuit.data:
        if item.is_control_flow():
            branches += max(map(_gates_before_routing, item.operation.blocks))
        else:
            static.append(item, copy=False)
    return branches + circuit_cost(static).two_qubit_gates


def _what_fits(target: Target) -> str:
    most = calibration.gates_that_fit(target)
    return _SMALLER if most is None else f"At most about {most:,} two-qubit gates fit. {_SMALLER}"
