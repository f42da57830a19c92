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
        for job in self._in("failed"):
            if job.reason == NOT_FOUND:
                job.state, job.id, job.reason = "sent", job.failed_ids.pop(), ""
        for job in self._in("sending", "sent"):
            job.id = self.connect().recover(job) or ""
            job.state = "sent" if job.id else "unsent"
            self.journal.save()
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

    def wait(self, timeout: float | None) -> None:
        """Keep the result of every job that ends in time, then raise if any has none."""
        deadline = None if timeout is None else time.monotonic() + timeout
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
            if outcome.bits is not None:
                job.seconds = outcome.seconds or job.seconds
                self.journal.finish(self.number, position, _trimmed(outcome.bits, job))
            else:
                job.state, job.reason = "failed", outcome.reason
                job.failed_ids.append(job.id)
                job.failed_seconds += job.seconds if outcome.seconds is None else outcome.seconds
                self.journal.save()
        if failed := self._in("failed"):
            stories = " ".join(f"Job {job.id} {job.reason}." for job in failed)
            raise JobFailed(f"{stories} {self._kept(failed=True)}")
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

    def _in(self, *states: str) -> list[Job]:
        return [job for job in self.jobs if job.state in states]

    def _kept(self, failed: bool) -> str:
        done = [job.id for job in self.journal.jobs if job.state == "done"]
        kept = f"Finished jobs are kept: {', '.join(done)}. " if done else ""
        return kept + self.journal.advice(failed)


def _trimmed(bits: Bits, job: Job) -> Bits:
    """Without the shots that twirling added."""
    counts = [array.num_shots for registers in bits for array in registers.values()]
    if len(bits) != len(job.circuits) or min(counts) < job.shots:
        raise DeviceError(f"Job {job.id} returned fewer circuits or shots than it was sent.")
    return [
        {
            name: BitArray(array.array[: job.shots], array.num_bits)
            for name, array in registers.items()
        }
        for registers in bits
    ]
