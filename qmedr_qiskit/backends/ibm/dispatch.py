"""Seeing one round's jobs through, from whatever state the journal has them in."""

from __future__ import annotations

import logging
import secrets
import time
from collections.abc import Callable

import numpy as np
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.ibm.channel import NOT_FOUND, Channel
from qmedr_qiskit.backends.ibm.check import Caps
from qmedr_qiskit.backends.ibm.compiler import verify
from qmedr_qiskit.backends.ibm.errors import DeviceError, DeviceRefusal, JobFailed, JobPending
from qmedr_qiskit.backends.ibm.journal import Bits, Job, Journal

LOG = logging.getLogger("qmedr_qiskit.jobs")


class Dispatch:
    """Round `number` of `journal`. `connect` is called only if a job is not done yet."""

    def __init__(self, journal: Journal, number: int, connect: Callable[[], Channel]) -> None:
        self.journal, self.number, self.connect = journal, number, connect
        self.jobs = journal.rounds[number].jobs

    def send(self, caps: Caps, seed: np.random.SeedSequence) -> None:
        """Send the jobs that the service does not have."""
        self._recover()
        unsent = self._in("unsent")
        if not unsent:
            return
        spent, seconds = self.journal.spent(), sum(job.seconds for job in unsent)
        if objection := caps.objection(spent, len(unsent), seconds):
            raise DeviceRefusal(objection)
        channel, circuits = self.connect(), self.journal.circuits(self.number)
        for position in {position for job in unsent for position in job.circuits}:
            verify(circuits[position], channel.backend.target)

        with channel.together(len(unsent)):
            for job, job_seed in zip(self.jobs, seed.generate_state(len(self.jobs)), strict=True):
                if job.state != "unsent":
                    continue
                limit = caps.share(spent, job.seconds / seconds)
                job.state, job.tag = "sending", f"qmedr-{secrets.token_hex(8)}"
                self.journal.save()
                own = [circuits[position] for position in job.circuits]
                job.id = channel.send(own, job, int(job_seed), limit)
                job.state = "sent"
                self.journal.save()
                LOG.info("Sent job %s: %d circuits of %d shots.", job.id, len(own), job.shots)

    def retry(self) -> None:
        """Mark the jobs that have failed, or that the service does not know, to be sent again.

        The service is asked first: a job may have failed, or turned up, since the last look.
        """
        self._recover()
        for job in self._collect(0):
            self._fail(job, NOT_FOUND, None)
        for job in self._in("failed"):
            job.state, job.id, job.reason = "unsent", "", ""

    def wait(self, timeout: float | None) -> None:
        """Keep the result of every job that ends in time, then raise if any has none."""
        stories = [f"Job {job.id} {NOT_FOUND}." for job in self._collect(timeout)]
        stories += [f"Job {job.id} {job.reason}." for job in self._in("failed")]
        if stories:
            raise JobFailed(f"{' '.join(stories)} {self._kept(failed=True)}")
        if pending := self._in("sent"):
            ids = ", ".join(job.id for job in pending)
            raise JobPending(
                f"Timed out after {timeout:g} s, waiting for job {ids}, which stays in the queue. "
                + self._kept(failed=False)
            )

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

    def cancel(self) -> None:
        """Stop the jobs that have not ended."""
        for job in self._in("sent"):
            self.connect().cancel(job.id)

    def _recover(self) -> None:
        for job in self._in("sending", "sent"):
            job.id = self.connect().recover(job) or ""
            job.state = "sent" if job.id else "unsent"
            self.journal.save()

    def _collect(self, timeout: float | None) -> list[Job]:
        """Record the jobs that end in time, and return those that the service does not know."""
        deadline = None if timeout is None else time.monotonic() + timeout
        unknown = []
        for position, job in enumerate(self.jobs):
            if job.state != "sent":
                continue
            left = None if deadline is None else max(0.0, deadline - time.monotonic())
            try:
                outcome = self.connect().collect(job.id, left)
            except DeviceError as error:
                raise DeviceError(f"{error} {self._kept(failed=False)}") from None
            if outcome is None:
                continue
            if outcome.reason == NOT_FOUND:
                unknown.append(job)
            elif outcome.bits is None:
                self._fail(job, outcome.reason, outcome.seconds)
            elif not _is_whole(outcome.bits, job):
                self._fail(job, "returned fewer circuits or shots than asked for", outcome.seconds)
            else:
                job.seconds = outcome.seconds or job.seconds
                self.journal.finish(self.number, position, _trimmed(outcome.bits, job))
        return unknown

    def _fail(self, job: Job, reason: str, seconds: float | None) -> None:
        job.state, job.reason = "failed", reason
        job.failed_ids.append(job.id)
        job.failed_seconds += job.seconds if seconds is None else seconds
        self.journal.save()

    def _in(self, *states: str) -> list[Job]:
        return [job for job in self.jobs if job.state in states]

    def _kept(self, failed: bool) -> str:
        done = [job.id for job in self.journal.jobs if job.state == "done"]
        kept = f"Finished jobs are kept: {', '.join(done)}. " if done else ""
        return kept + self.journal.advice(failed)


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
