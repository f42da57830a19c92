"""Bringing a recorded round's circuits up to date, before the rest of its jobs are sent."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import QuantumCircuit

from qmedr_qiskit.backends.ibm.compiler import calibrated, compile_circuits, readout_digest
from qmedr_qiskit.backends.ibm.dispatch import Dispatch
from qmedr_qiskit.backends.ibm.errors import DeviceRefusal, JobFailed
from qmedr_qiskit.backends.ibm.planning import objection_to

_SUPERSEDED = "must share its qubits with a read-out calibration that can no longer run on them"


def renew(
    dispatch: Dispatch, asked: Sequence[QuantumCircuit], *, force: bool, repeat: bool
) -> None:
    """Transpile `asked` again, for the device as it is now, as the circuits of the unsent jobs.

    A circuit and its read-out calibrations, a family, must run on the same qubits. So where some of
    a family has been sent, the rest keeps its stored circuits. If those are lost or unfit, the
    whole family must run again, which needs leave to `repeat` jobs.
    """
    journal, channel = dispatch.journal, dispatch.connect()
    channel.recalibrate()
    name, target = channel.backend.name, channel.backend.target
    stored = journal.circuits(dispatch.number)

    def positions(*states: str) -> set[int]:
        return {k for job in dispatch.in_state(*states) for k in job.circuits}

    def is_fit(k: int) -> bool:
        return stored is not None and not objection_to(stored[k], name, target, force)

    fresh = compile_circuits(asked, target)
    if readout_digest(fresh) == journal.rounds[dispatch.number].readout:
        stored = fresh
    served = calibrated(asked)
    family = served | {k: k for k in served.values()}

    def begun() -> set[int]:
        heads = {family[k] for k in positions("sent", "done") if k in family}
        return {k for k, head in family.items() if head in heads}

    def refuse_unless_fit(circuits: Sequence[QuantumCircuit]) -> None:
        for k in sorted(positions("unsent")):
            if objection := objection_to(circuits[k], name, target, force):
                raise DeviceRefusal(objection)

    while broken := {family[k] for k in positions("unsent") & begun() if not is_fit(k)}:
        refuse_unless_fit(fresh)  # before anything is given up for them
        for job in dispatch.in_state("sent", "done"):
            if not broken & {family.get(k) for k in job.circuits}:
                continue
            if not repeat:
                raise JobFailed(f"Job {job.id} {_SUPERSEDED}.")
            if job.state == "sent":
                channel.cancel(job.id)
            job.fail(_SUPERSEDED)
            job.state, job.id = "unsent", ""
    kept = begun() | (positions("sent", "done") - positions("unsent"))
    circuits = [stored[k] if stored and k in kept else one for k, one in enumerate(fresh)]
    refuse_unless_fit(circuits)
    journal.set_circuits(dispatch.number, circuits)
