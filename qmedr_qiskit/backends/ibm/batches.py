"""The batch or session that a round's jobs go in: the user's own, one of ours, or none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus

from qiskit_ibm_runtime import Batch, IBMBackend, Session
from qiskit_ibm_runtime.utils.default_session import get_cm_session

from qmedr_qiskit.backends.ibm.journal import LOG
from qmedr_qiskit.backends.ibm.patience import http_status
from qmedr_qiskit.backends.ibm.secrecy import redacting


def batch_record(batch: Session | dict[str, str] | None) -> dict[str, str] | None:
    """What finds a batch or session again in another process."""
    if not isinstance(batch, Session):
        return batch
    kind = "batch" if isinstance(batch, Batch) else "session"
    return {"kind": kind, "id": batch.session_id} if batch.session_id else None


def enclosing_batch(device: str) -> Session | None:
    """The batch or session on this device whose `with` block is running."""
    batch = get_cm_session()
    return batch if batch is not None and batch.backend() == device else None


class Batches:
    """Sends jobs in the user's `own` batch or session for as long as that takes any."""

    def __init__(self, own: Session | dict[str, str] | None) -> None:
        self._own = own

    @contextmanager
    def mode_for(self, backend: IBMBackend, count: int) -> Iterator[Session | IBMBackend]:
        """The `mode` of Runtime's sampler for a round of `count` jobs."""
        own, ours = self._still_open(backend) or enclosing_batch(backend.name), None
        if own is None and count > 1:
            with redacting(backend.service), suppress(Exception):  # jobs run without one, too
                ours = Batch(backend)
        try:
            yield own or ours or backend
        finally:
            # Closing lets the queued jobs run. A batch that could not be closed expires by itself.
            if ours is not None:
                with redacting(backend.service), suppress(Exception):
                    ours.close()

    def _still_open(self, backend: IBMBackend) -> Session | None:
        if isinstance(self._own, dict):
            # `from_id` does the same, but fails for a batch in which no job has run yet.
            record = self._own
            batch = (Batch if record["kind"] == "batch" else Session)(backend, create_new=False)
            batch._session_id, self._own = record["id"], batch
        if self._own is not None and _has_ended(self._own):
            LOG.warning("Your batch or session takes no more jobs, so these are sent outside it.")
            self._own = None
        return self._own


def _has_ended(batch: Session) -> bool:
    try:
        with redacting(batch.service):
            details = batch.details() or {}
    except Exception as error:  # if it has ended after all, the service refuses the job
        return http_status(error) == HTTPStatus.NOT_FOUND
    return details.get("state") == "closed" or details.get("accepting_jobs") is False
