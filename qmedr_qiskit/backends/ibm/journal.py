"""The record of what was sent and what came back."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from qiskit import QuantumCircuit
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.ibm.compiler import readout_digest
from qmedr_qiskit.backends.ibm.errors import DeviceError, DeviceRefusal, JobFailed
from qmedr_qiskit.backends.ibm.suppression import Suppression

LOG = logging.getLogger("qmedr_qiskit.jobs")

EDITION = 2
"""Counts the changes to the circuits and shots that a recipe asks for. A run keeps its edition."""

Bits = list[dict[str, BitArray]]
"""For each of a job's circuits, its classical registers."""

State = Literal["unsent", "sending", "sent", "done", "failed"]


@dataclass(frozen=True)
class Failure:
    """An attempt at a job that gave no usable result: its id, why, and the QPU seconds it took."""

    id: str
    reason: str
    seconds: float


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
        instance: A digest of the tag and the instance, under which alone the tag is found.
        limit: The QPU seconds after which the service stops it.
        id: The service's name for it.
        failures: The attempts that failed, the latest included.
    """

    circuits: list[int]
    shots: int
    seconds: float
    decoupling: bool
    twirling: bool
    state: State = "unsent"
    tag: str = ""
    instance: str = ""
    limit: int | None = None
    id: str = ""
    failures: list[Failure] = field(default_factory=list)

    @classmethod
    def from_plain(cls, entry: dict[str, Any]) -> Self:
        """The job that `dataclasses.asdict` made `entry` of, in this release or the first."""
        entry = dict(entry)
        failures = [Failure(**failure) for failure in entry.pop("failures", ())]
        if "failed_ids" in entry:  # the first release kept one reason, and the sum of the seconds
            ids, reason, seconds = map(entry.pop, ("failed_ids", "reason", "failed_seconds"))
            failures = [Failure(one, "failed", seconds / len(ids)) for one in ids]
            if reason == "has no results any more":  # as it concluded from one empty reply
                failures, entry["state"] = failures[:-1], "sent"
            elif reason:
                failures[-1] = Failure(ids[-1], reason, seconds / len(ids))
        return cls(**entry, failures=failures)

    @property
    def suppression(self) -> Suppression:
        """`decoupling` and `twirling` together."""
        return Suppression(self.decoupling, self.twirling)

    def fail(self, reason: str, seconds: float | None = None) -> None:
        """Record that this attempt is lost. Without a bill, it counts as its estimate."""
        self.state = "failed"
        cost = self.seconds if seconds is None else seconds
        self.failures.append(Failure(self.id or self.tag, reason, cost))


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
        readout: A digest of which qubit each bit is read from, which outlasts the circuits' file.
    """

    fingerprint: str
    how: str
    qubits: int
    two_qubit_gates: int
    fidelity: float
    jobs: list[Job]
    readout: str = ""


class Journal:
    """Rounds, their circuits and their results, in memory. `RunFolder` keeps them on disk."""

    edition = EDITION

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
        costs = [job.seconds for job in self.jobs if job.state not in ("unsent", "failed")]
        costs += [failure.seconds for job in self.jobs for failure in job.failures]
        return len(costs), sum(costs)

    def replay(self, fingerprint: str) -> int | None:
        """The number of the recorded round that answers the next request, if there is one."""
        return None

    def add(self, round_: Round, circuits: list[QuantumCircuit]) -> int:
        """Record a new round with its transpiled circuits, and return its number."""
        self.rounds.append(round_)
        self.set_circuits(len(self.rounds) - 1, circuits)
        return len(self.rounds) - 1

    def circuits(self, number: int) -> list[QuantumCircuit] | None:
        """A round's transpiled circuits; None if they have been lost."""
        return self._circuits.get(number)

    def set_circuits(self, number: int, circuits: list[QuantumCircuit]) -> None:
        """Keep a round's transpiled circuits."""
        self._circuits[number], self.rounds[number].readout = circuits, readout_digest(circuits)

    def finish(self, number: int, position: int, bits: Bits) -> None:
        """Keep a job's results, and mark it done."""
        self._results[number, position] = bits
        self.rounds[number].jobs[position].state = "done"

    def results(self, number: int, position: int) -> Bits:
        """The results of a job that is done."""
        return self._results[number, position]

    def save(self) -> None:
        """Called after every change to a job."""

    @contextmanager
    def advising(self) -> Iterator[None]:
        """Add to an error, or to Ctrl-C, what has become of the jobs and how to go on."""
        try:
            yield
        except (DeviceError, DeviceRefusal) as error:
            advice = self._advice(failed=isinstance(error, JobFailed))
            if advice not in str(error):  # as an inner scope would have added it
                error.args = (f"{error} {advice}",)
            raise
        except KeyboardInterrupt as stop:
            note = self._advice(failed=False)
            if note and note not in getattr(stop, "__notes__", ()):
                stop.add_note(note)
            raise

    def _advice(self, failed: bool) -> str:
        done = [job.id for job in self.jobs if job.state == "done"]
        # A job that runs in this process has its tag for an id, and ends with the process.
        out = [job.id for job in self.jobs if job.state == "sent" and job.id != job.tag]
        unsure = any(job.state == "sending" and job.instance for job in self.jobs)
        sentences = [
            done and f"Finished jobs are kept: {', '.join(done)}.",
            out and f"Still with IBM Quantum, which runs and bills them: {', '.join(out)}.",
            unsure and "One job was being sent, and may have arrived.",
            self._way_on(failed, bool(out) or unsure),
        ]
        return " ".join(str(sentence) for sentence in sentences if sentence)

    def _way_on(self, failed: bool, out: bool) -> str:
        if not any(job.state in ("sent", "done") for job in self.jobs):
            return ""
        return "Only this process has a record of them. `Run.submit` keeps a fit in a folder."
