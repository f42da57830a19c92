"""Jobs on a real IBM device, which outlive this process."""

from __future__ import annotations

import hashlib
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from qiskit import QuantumCircuit
from qiskit_ibm_runtime import IBMBackend, RuntimeJobV2, Session
from qiskit_ibm_runtime.exceptions import (
    RuntimeInvalidStateError,
    RuntimeJobFailureError,
    RuntimeJobMaxTimeoutError,
    RuntimeJobNotFound,
)
from qiskit_ibm_runtime.executor_sampler import Sampler
from qiskit_ibm_runtime.options_models import SamplerOptions

from qmedr_qiskit.backends.ibm.account import calibrated_device, real_device, sign_in
from qmedr_qiskit.backends.ibm.batches import Batches
from qmedr_qiskit.backends.ibm.channel import OUT_OF_TIME, Channel, Outcome
from qmedr_qiskit.backends.ibm.errors import DeviceError
from qmedr_qiskit.backends.ibm.journal import Bits, Job
from qmedr_qiskit.backends.ibm.patience import LONG, NothingThere, patiently, something
from qmedr_qiskit.backends.ibm.secrecy import redacted, talking_to

_POLL_SECONDS = 5.0  # queues last hours, and Runtime's default is up to ten requests a second
_LONGEST_REASON = 400

_NOT_FOUND = "is not known to this account and instance; check both before sending it again"
_NO_RESULT = (
    "has finished, but the service gave no result. That may pass, though results expire, and a "
    "private job's can be read only once"
)


class _UnknownJob(NothingThere):
    """The service has no job of this id."""


class RemoteChannel(Channel):
    """Runtime's sampler, in job mode or as a batch.

    Args:
        device: The device, or its name.
        batch: The user's own batch or session, if the jobs are to run in it, or `batch_record`'s.
        options: The user's own sampler options.
    """

    def __init__(
        self,
        device: str | IBMBackend,
        batch: Session | dict[str, str] | None,
        options: SamplerOptions,
    ) -> None:
        self._name = device if isinstance(device, str) else device.name
        super().__init__(f"Circuits ran gate by gate on the device {self._name}.", options)
        self._backend = None if isinstance(device, str) else device
        self._service = sign_in() if self._backend is None else self._backend.service
        self._batches = Batches(batch)
        self._mode: Session | IBMBackend | None = None
        self._jobs: dict[str, RuntimeJobV2] = {}
        self._stale = False

    @property
    def backend(self) -> IBMBackend:
        if self._backend is None:
            self._backend, self._stale = real_device(self._service, self._name), False
        calibrated_device(self._backend, refresh=self._stale)
        self._stale = False
        return self._backend

    def allowance(self) -> float | None:
        instance = self._instance()
        with talking_to(self._service, "say how much QPU time is left"):
            if self._service.active_instance() != instance:  # `usage` is of the one last used
                self._service.backends(self._name, instance=instance)
            usage: dict[str, Any] = {}
            with suppress(NothingThere):
                usage = patiently(lambda: something(self._service.usage()), pauses=(0, 0))
        return 0.0 if usage.get("usage_limit_reached") else usage.get("usage_remaining_seconds")

    def instance(self, tag: str) -> str:
        return hashlib.sha256(f"{tag} {self._instance()}".encode()).hexdigest()[:16]

    def recalibrate(self) -> None:
        self._stale = True

    @contextmanager
    def together(self, count: int) -> Iterator[None]:
        with self._batches.mode_for(self.backend, count) as self._mode:
            yield

    def send(self, circuits: Sequence[QuantumCircuit], job: Job, seed: int) -> str:
        options = job.suppression.applied_to(self.options, job.shots)
        options.environment.job_tags = [*options.environment.job_tags, "qmedr", job.tag]
        options.max_execution_time = job.limit
        with talking_to(self._service, "take a job"):
            sent = Sampler(self._mode, options).run(circuits, shots=job.shots)
        self._jobs[sent.job_id()] = sent
        return sent.job_id()

    def recover(self, job: Job) -> str | None:
        if job.id:
            return job.id
        search = {"limit": 1, "job_tags": [job.tag], "instance": self._instance()}
        with talking_to(self._service, "list your jobs"), suppress(NothingThere):
            return patiently(lambda: something(self._service.jobs(**search)))[0].job_id()
        return None

    def status(self, job_id: str) -> str:
        with talking_to(self._service, f"report on job {job_id}"):
            try:
                return patiently(lambda: self._job(job_id).status())
            except _UnknownJob:
                raise DeviceError(f"Job {job_id} {_NOT_FOUND}.") from None

    def reason(self, job_id: str) -> str:
        try:
            self._job(job_id).result()  # which raises, from what the last status said
        except RuntimeJobMaxTimeoutError:
            return OUT_OF_TIME
        except RuntimeJobFailureError as error:
            detail = error.message.removeprefix("Unable to retrieve job result. ")
            words = "".join(c if c.isprintable() else " " for c in redacted(detail, self._service))
            return f"failed: {' '.join(words.split())[:_LONGEST_REASON].rstrip('.')}"
        except RuntimeInvalidStateError:
            pass
        return "was cancelled"

    def collect(self, job_id: str, deadline: float) -> Outcome | None:
        with talking_to(self._service, f"return job {job_id}"):
            try:
                status = self._final_status(job_id, deadline)
            except _UnknownJob:
                return Outcome(None, _NOT_FOUND, certain=False)
            if status is None:
                return None
            # The bill comes first, so that nothing can fail between a result and its file.
            seconds = self._bill(job_id)
            if status != "DONE":
                return Outcome(None, self.reason(job_id), seconds)
            try:
                return Outcome(patiently(lambda: self._bits(job_id), LONG, deadline), "", seconds)
            except NothingThere:
                return Outcome(None, _NO_RESULT, seconds, certain=False)

    def cancel(self, job_id: str) -> bool:
        if self.status(job_id) in RuntimeJobV2.JOB_FINAL_STATES:
            return False

        def request() -> bool:
            with suppress(RuntimeInvalidStateError):  # it has ended since
                self._job(job_id).cancel()
                return True
            return False

        with talking_to(self._service, f"cancel job {job_id}"):
            return patiently(request)

    def _instance(self) -> str:
        """The device's instance. While devices cannot be listed, the one that is signed in to."""
        if self._backend is None:
            with suppress(DeviceError, ValueError):
                self._backend = real_device(self._service, self._name)
        # A backend's instance has no public name.
        return self._backend._instance if self._backend else self._service.active_instance()

    def _job(self, job_id: str) -> RuntimeJobV2:
        if job_id not in self._jobs:
            try:
                self._jobs[job_id] = self._service.job(job_id)
            except RuntimeJobNotFound:
                raise _UnknownJob from None
        return self._jobs[job_id]

    def _final_status(self, job_id: str, deadline: float) -> str | None:
        while True:
            status = patiently(lambda: self._job(job_id).status(), LONG, deadline)
            if status in RuntimeJobV2.JOB_FINAL_STATES:
                return status
            self.recalibrate()  # the next round may be hours from the last calibration fetched
            if (left := deadline - time.monotonic()) <= 0:
                return None
            time.sleep(min(_POLL_SECONDS, left))

    def _bits(self, job_id: str) -> Bits:
        return something([dict(pub.data.items()) for pub in self._job(job_id).result() or ()])

    def _bill(self, job_id: str) -> float | None:
        """The QPU seconds billed, if they are known yet. Runtime's `usage` gives 0 until then."""
        with suppress(Exception):  # the result matters more than the bill
            usage = self._job(job_id).metrics()["usage"]
            if usage.get("status", "pending") != "pending":
                return float(usage["qpu_charge_time_seconds"])
        return None
