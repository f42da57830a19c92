"""Splitting a round of circuits into jobs that are within the service's limits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from qiskit import QuantumCircuit

from qmedr_qiskit.backends.ibm.errors import DeviceRefusal
from qmedr_qiskit.backends.ibm.journal import Job
from qmedr_qiskit.backends.ibm.suppression import Suppression

# From the "Job limits" and "Workload usage" guides of the IBM Quantum documentation.
MAX_EXECUTIONS = 10_000_000
MAX_SECONDS = 3 * 3600
MAX_INSTRUCTIONS = 26_800_000
MAX_TWO_QUBIT_GATES = 5_000_000
JOB_OVERHEAD = 2.0
_INSTRUCTIONS = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "measure": 10, "reset": 17}
_INSTRUCTIONS_TO_ENTANGLE = 5
_INSTRUCTIONS_TO_START = 50
# Around each entangling gate, twirling adds two sx and three rz, and decoupling about as much.
_INSTRUCTIONS_TO_SUPPRESS = 7


def pack(
    circuits: Sequence[QuantumCircuit],
    shots: Sequence[int],
    seconds_a_shot: Sequence[float],
    suppressions: Sequence[Suppression],
) -> list[Job]:
    """Fill jobs in order. A job's circuits share their shots and their error suppression."""
    jobs: list[Job] = []
    filling: dict[tuple[int, Suppression], tuple[Job, int]] = {}
    for k, (circuit, suppression) in enumerate(zip(circuits, suppressions, strict=True)):
        most = min(MAX_EXECUTIONS, int((MAX_SECONDS - JOB_OVERHEAD) / seconds_a_shot[k]))
        most -= most % suppression.randomizations(most)
        whole, rest = divmod(shots[k], most)
        for piece in [most] * whole + [rest] * (rest > 0):
            executions = suppression.executions(piece)
            seconds = executions * seconds_a_shot[k]
            load = _instructions(circuit, suppression) * suppression.randomizations(piece)
            if load > MAX_INSTRUCTIONS:
                raise DeviceRefusal(
                    f"The circuit {circuit.name} takes about {load:,} control instructions on one "
                    f"qubit, past the service's limit of {MAX_INSTRUCTIONS:,} a job."
                )
            job, held = filling.get((piece, suppression), (None, 0))
            if (
                job is None
                or executions * (len(job.circuits) + 1) > MAX_EXECUTIONS
                or job.seconds + seconds > MAX_SECONDS
                or held + load > MAX_INSTRUCTIONS
            ):
                job, held = Job([], piece, JOB_OVERHEAD, *suppression), 0
                jobs.append(job)
            job.circuits.append(k)
            job.seconds += seconds
            filling[piece, suppression] = job, held + load
    return jobs


def _instructions(circuit: QuantumCircuit, suppression: Suppression) -> int:
    """The control instructions on the circuit's busiest qubit."""
    entangling = _INSTRUCTIONS_TO_ENTANGLE + _INSTRUCTIONS_TO_SUPPRESS * sum(suppression)
    loads: Counter[object] = Counter()
    for item in circuit.data:
        if item.name != "barrier":
            for qubit in item.qubits:
                loads[qubit] += _INSTRUCTIONS.get(item.name, entangling)
    return _INSTRUCTIONS_TO_START + max(loads.values(), default=0)
