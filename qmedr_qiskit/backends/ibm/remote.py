"""Jobs on a real IBM device, which outlive this process."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from qiskit import QuantumCircuit
from qiskit_ibm_runtime import Batch, IBMBackend, RuntimeJobV2, Session
from qiskit_ibm_runtime.exceptions import (
    IBMRuntimeError,
    RuntimeInvalidStateError,
    RuntimeJobFailureError,
    RuntimeJobMaxTimeoutError,
    RuntimeJobNotFound,
    RuntimeJobTimeoutError,
)
from qiskit_ibm_runtime.executor_sampler import Sampler
from qiskit_ibm_runtime.options_models import SamplerOptions

from qmedr_qiskit.backends.ibm.account import redacted, redacting_warnings, talking_to
from qmedr_qiskit.backends.ibm.channel import NOT_FOUND, Channel, Outcome
from qmedr_qiskit.backends.ibm.journal import Job
from qmedr_qiskit.backends.ibm.packing import MAX_SECONDS

_POLL_SECONDS = 5.0  # queues last hours, and Runtime's default is up to ten requests a second


class RemoteChannel(Channel):
    """Runtime's sampler, in job mode or as a batch.

    Args:
        backend: The device.
        session: The user's own batch or session, if the jobs are to run in it.
        options: The user's own sampler options, which error suppression and tags are added to.
    """

    def __init__(
        self, backend: IBMBackend, session: Session | None, options: SamplerOptions | None
    ) -> None:
        super().__init__(backend, f"Circuits ran gate by gate on the device {backend.name}.")
        self._service, self._session = backend.service, session
        self._options = options or SamplerOptions()
        self._jobs: dict[str, RuntimeJobV2] = {}

    @contextmanager
    def together(self, count: int) -> Iterator[None]:
        if count < 2 or self._session is not None:
            yield
            return
        with talking_to(self._service, "open a batch"):
            batch = self._session = Batch(self.backend)
        try:
            yield
        finally:
            self._session = None
            # Closing lets the queued jobs run. A batch that could not be closed expires by itself.
            with suppress(Exception):
                batch.close()

    def send(
        self, circuits: Sequence[QuantumCircuit], job: Job, seed: int, limit: int | None
    ) -> str:
        options = job.suppression.applied_to(self._options, job.shots)
        options.environment.job_tags = [*options.environment.job_tags, "qmedr", job.tag]
        if limit is not None:
            options.max_execution_time = min(limit, options.max_execution_time or MAX_SECONDS)
        with talking_to(self._service, "take a job"), redacting_warnings(self._service):
            sent = Sampler(self._session or self.backend, options).run(circuits, shots=job.shots)
        self._jobs[sent.job_id()] = sent
        return sent.job_id()

    def recover(self, job: Job) -> str | None:
        if job.id:
            return job.id
        with talking_to(self._service, "list your jobs"):
            found = self._service.jobs(limit=1, job_tags=[job.tag])
        return found[0].job_id() if found else None

    def status(self, job_id: str) -> str:
        with talking_to(self._service, f"report on job {job_id}"):
            return self._job(job_id).status()

    def collect(self, job_id: str, timeout: float | None) -> Outcome | None:
        poll = _POLL_SECONDS if timeout is None else min(_POLL_SECONDS, max(0.1, timeout))
        with talking_to(self._service, f"return job {job_id}"):
            try:
                result = self._job(job_id).result(timeout=timeout, poll_interval=poll)
            except RuntimeJobTimeoutError:
                return None
            except RuntimeJobNotFound:
                return Outcome(None, NOT_FOUND)
            except RuntimeJobMaxTimeoutError:
                reason = "ran out of QPU time and was stopped"
            except RuntimeInvalidStateError:
                reason = "was cancelled"
            except RuntimeJobFailureError as error:
                detail = error.message.removeprefix("Unable to retrieve job result. ")
                reason = f"failed: {redacted(detail, self._service).rstrip('.')}"
            else:
                if result is not None:
                    bits = [dict(pub.data.items()) for pub in result]
                    return Outcome(bits, seconds=self._usage(job_id))
                reason = "has no results any more"
            return Outcome(None, reason, self._usage(job_id))

    def cancel(self, job_id: str) -> None:
        with talking_to(self._service, f"cancel job {job_id}"), suppress(RuntimeInvalidStateError):
            self._job(job_id).cancel()

    def _job(self, job_id: str) -> RuntimeJobV2:
        if job_id not in self._jobs:
            self._jobs[job_id] = self._service.job(job_id)
        return self._jobs[job_id]

    def _usage(self, job_id: str) -> float | None:
        """The QPU seconds billed, if they are known yet. Runtime's `usage` gives 0 until then."""
        try:
            usage = self._job(job_id).metrics().get("usage", {})
        except IBMRuntimeError:  # the results matter more than the bill
            return None
        pending = usage.get("status", "pending") == "pending"
        return None if pending else usage.get("qpu_charge_time_seconds")
