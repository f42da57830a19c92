"""Seeing one round's jobs through, from whatever state the journal has them in."""

from __future__ import annotations

import math
import secrets
import time
from collections.abc import Callable
from enum import Enum, auto

import numpy as np
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.ibm.channel import OUT_OF_TIME, Channel, Outcome
from qmedr_qiskit.backends.ibm.errors import DeviceError, DeviceRefusal, JobFailed, JobPending
from qmedr_qiskit.backends.ibm.journal import LOG, Bits, Job, Journal
from qmedr_qiskit.backends.ibm.spending import Means

ELSEWHERE = (
    "was being sent under another instance when the run stopped, and only that one can tell "
    "whether it arrived; sign in to it before sending the job again"
)

_AFTER_A_STOP = 1.5  # times the QPU time that was not enough is the job's next estimate


class Retry(Enum):
    """Which jobs of a recorded round are sent again."""

    NOTHING = auto()
    FAILED = auto()
    """Those that are known to have failed."""
    ALL = auto()
    """Those that cannot be found, too. One of them may be paid for twice."""


class Dispatch:
    """Round `number` of `journal`. `connect` is called only if a job is not done yet."""

    def __init__(self, journal: Journal, number: int, connect: Callable[[], Channel]) -> None:
        self.journal, self.number, self.connect = journal, number, connect
        self.jobs = journal.rounds[number].jobs

    def in_state(self, *states: str) -> list[Job]:
        """The jobs that are in one of these states."""
        return [job for job in self.jobs if job.state in states]

    def prepare(self, retry: Retry) -> None:
        """Take up a recorded round. The jobs that are to be sent are then unsent."""
        self._recover(give_up=retry is Retry.ALL)
        if retry is not Retry.NOTHING:
            self._retry(give_up=retry is Retry.ALL)

    def send(self, means: Means, seed: np.random.SeedSequence) -> None:
        """Send the jobs that the service does not have."""
        unsent = self.in_state("unsent")
        if objection := means.objection(unsent):
            raise DeviceRefusal(objection)
        channel, circuits = self.connect(), self.journal.circuits(self.number)
        assert circuits is not None
        with channel.together(len(unsent)):
            for job, job_seed in zip(self.jobs, seed.generate_state(len(self.jobs)), strict=True):
                if job.state != "unsent":
                    continue
                job.tag = f"qmedr-{secrets.token_hex(8)}"
                job.instance, job.limit = channel.instance(job.tag), means.limit(job, unsent)
                job.state = "sending"
                self.journal.save()
                job.id = channel.send([circuits[k] for k in job.circuits], job, int(job_seed))
                job.state = "sent"
                self.journal.save()
                LOG.info(
                    "Sent job %s: %d circuits of %d shots, about %.0f s and at most %d s.",
                    *(job.id, len(job.circuits), job.shots, job.seconds, job.limit),
                )

    def wait(self, timeout: float | None) -> None:
        """Keep the result of every job that ends in time, then raise if any has none."""
        missing = self._collect(time.monotonic() + (math.inf if timeout is None else timeout))
        stories = [f"Job {job.id} {outcome.reason}." for job, outcome in missing]
        stories += [f"Job {job.id} {job.failures[-1].reason}." for job in self.in_state("failed")]
        if stories:
            raise JobFailed(" ".join(stories))
        if pending := self.in_state("sent"):
            ids = ", ".join(job.id for job in pending)
            raise JobPending(f"Timed out after {timeout:g} s, waiting for job {ids}.")

    def bits(self) -> Bits:
        """Each circuit's registers, from all the jobs that ran it."""
        pieces: dict[int, Bits] = {}
        for position, job in enumerate(self.jobs):
            results = self.journal.results(self.number, position)
            for circuit, registers in zip(job.circuits, results, strict=True):
                pieces.setdefault(circuit, []).append(registers)
        return [
            {name: BitArray.concatenate_shots([part[name] for part in parts]) for name in parts[0]}
            for _, parts in sorted(pieces.items())
        ]

    def statuses(self) -> list[str]:
        """Runtime's word for each job."""
        known = {"done": "DONE", "failed": "ERROR"}
        return [known.get(job.state) or self.connect().status(job.id) for job in self.jobs]

    def cancel(self) -> list[str]:
        """Stop the jobs that have not ended, and return their ids. Nothing is recorded.

        One that cannot be stopped does not spare the others.
        """
        stopped, problems = [], []
        for job in self.in_state("sending", "sent"):
            channel = self.connect()
            try:
                if (job_id := channel.recover(job)) and channel.cancel(job_id):
                    stopped.append(job_id)
                elif not job_id and is_elsewhere(job, channel):
                    problems.append(f"The job tagged {job.tag} {ELSEWHERE}.")
            except DeviceError as error:
                problems.append(str(error))
        if problems:
            raise DeviceError(f"{' '.join(problems)} Cancelled: {', '.join(stopped) or 'none'}.")
        return stopped

    def _recover(self, *, give_up: bool) -> None:
        """Settle which of an earlier process's jobs arrived."""
        for job in self.in_state("sending", "sent"):
            job.id = self.connect().recover(job) or ""
            if job.id or not is_elsewhere(job, self.connect()):
                job.state = "sent" if job.id else "unsent"
            elif give_up:
                job.fail(ELSEWHERE)
            else:
                raise JobFailed(f"The job tagged {job.tag} {ELSEWHERE}.")
            self.journal.save()

    def _retry(self, *, give_up: bool) -> None:
        """Mark the jobs that have failed to be sent again; with `give_up`, those not found too.

        The service is asked first: a job may have failed, or turned up, since the last look.
        """
        missing = self._collect(time.monotonic())
        for job, outcome in missing if give_up else ():
            if self.number < len(self.journal.rounds) - 1:
                raise DeviceError(
                    f"Job {job.id} {outcome.reason}. Its file is damaged, and the later rounds "
                    "were built on its very bits, so a new job cannot replace it. Restore the file "
                    "from a copy, or remove the folder and start again."
                )
            job.fail(outcome.reason, outcome.seconds)
        for job in self.in_state("failed"):
            if (last := job.failures[-1]).reason == OUT_OF_TIME:
                job.seconds = _AFTER_A_STOP * max(job.seconds, last.seconds, job.limit or 0)
            job.state, job.id = "unsent", ""

    def _collect(self, deadline: float) -> list[tuple[Job, Outcome]]:
        """Record the jobs that end in time, and return those whose results were not found."""
        missing = []
        for position, job in enumerate(self.jobs):
            outcome = self.connect().collect(job.id, deadline) if job.state == "sent" else None
            if outcome is None:
                continue
            if not outcome.certain:
                missing.append((job, outcome))
            elif outcome.bits is None:
                job.fail(outcome.reason, outcome.seconds)
            elif not _is_whole(outcome.bits, job):
                job.fail("returned fewer circuits or shots than asked for", outcome.seconds)
            else:
                job.seconds = outcome.seconds or job.seconds
                self.journal.finish(self.number, position, _trimmed(outcome.bits, job))
            self.journal.save()
        return missing


def is_elsewhere(job: Job, channel: Channel) -> bool:
    """Whether a job was sent under another instance than the channel's."""
    return bool(job.instance) and job.instance != channel.instance(job.tag)


def _is_whole(bits: Bits, job: Job) -> bool:
    counts = [array.num_shots for registers in bits for array in registers.values()]
    return len(bits) == len(job.circuits) and min(counts, default=0) >= job.shots


def _trimmed(bits: Bits, job: Job) -> Bits:
    """Without the shots that twirling added."""
    return [
        {
            name: BitArray(array.array[: job.shots], array.num_bits)
            for name, array in registers.items()
        }
        for registers in bits
    ]
