"""The record of what was sent and what came back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from qiskit import QuantumCircuit
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.ibm.suppression import Suppression

Bits = list[dict[str, BitArray]]
"""For each of a job's circuits, its classical registers."""

State = Literal["unsent", "sending", "sent", "done", "failed"]


@dataclass
class Job:
    """Some circuits of a round, which run together.

    Attributes:
        circuits: Their positions in the round.
        shots: For each circuit.
        seconds: The QPU time: an estimate, until the service reports it.
        decoupling: Whether idle qubits are dynamically decoupled.
        twirling: Whether gates and measurements are twirled.
        state: `"sending"` means that the service may or may not have received it.
        tag: Written down before the job is sent, so that it can be found without its id.
        id: The service's name for it.
        reason: Why it failed.
        failed_ids: Of the attempts that failed, the latest included.
        failed_seconds: What those attempts used.
    """

    circuits: list[int]
    shots: int
    seconds: float
    decoupling: bool
    twirling: bool
    state: State = "unsent"
    tag: str = ""
    id: str = ""
    reason: str = ""
    failed_ids: list[str] = field(default_factory=list)
    failed_seconds: float = 0.0

    @property
    def suppression(self) -> Suppression:
        """`decoupling` and `twirling` together."""
        return Suppression(self.decoupling, self.twirling)


@dataclass
class Round:
    """The circuits of one call to the sampler. What is asked next depends on all their results.

    Attributes:
        fingerprint: Of what was asked for, before transpiling.
        how: A sentence on where it runs.
        qubits: The most that one circuit uses.
        two_qubit_gates: The most in one circuit.
        fidelity: The least that the calibration predicted for one circuit.
        jobs: How the circuits were split.
    """

    fingerprint: str
    how: str
    qubits: int
    two_qubit_gates: int
    fidelity: float
    jobs: list[Job]


class Journal:
    """Rounds, their circuits and their results, in memory. `RunFolder` keeps them on disk."""

    approved = False
    """Whether the whole run was checked before it began."""

    def __init__(self) -> None:
        self.rounds: list[Round] = []
        self._circuits: dict[int, list[QuantumCircuit]] = {}
        self._results: dict[tuple[int, int], Bits] = {}

    @property
    def jobs(self) -> list[Job]:
        """Every job, in order."""
        return [job for round_ in self.rounds for job in round_.jobs]

    def spent(self) -> tuple[int, float]:
        """The jobs that were sent, and their QPU seconds, failed attempts included."""
        sent = [job for job in self.jobs if job.state not in ("unsent", "failed")]
        return (
            len(sent) + sum(len(job.failed_ids) for job in self.jobs),
            sum(job.seconds for job in sent) + sum(job.failed_seconds for job in self.jobs),
        )

    def replay(self, fingerprint: str) -> int | None:
        """The number of the recorded round that answers the next request, if there is one."""
        return None

    def add(self, round_: Round, circuits: list[QuantumCircuit]) -> int:
        """Record a new round with its transpiled circuits, and return its number."""
        self._circuits[len(self.rounds)] = circuits
        self.rounds.append(round_)
        return len(self.rounds) - 1

    def circuits(self, number: int) -> list[QuantumCircuit]:
        """A round's transpiled circuits."""
        return self._circuits[number]

    def finish(self, number: int, position: int, bits: Bits) -> None:
        """Keep a job's results, and mark it done."""
        self._results[number, position] = bits
        self.rounds[number].jobs[position].state = "done"

    def results(self, number: int, position: int) -> Bits:
        """The results of a job that is done."""
        return self._results[number, position]

    def save(self) -> None:
        """Called after every change to a job."""

    def advice(self, failed: bool) -> str:
        """What the user can do about a job that is unfinished, or has failed."""
        return "To be able to go on from such a stop, keep the run in a folder: `qmedr submit`."
