"""The way that jobs reach a backend."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from qmedr_qiskit.backends.ibm.journal import Bits, Job

NOT_FOUND = "is not known to this account and instance; check both before sending it again"
"""The one reason for a failure that may pass, so it is not recorded as one."""


class Outcome(NamedTuple):
    """How a job ended: with `bits`, or else for a `reason`. `seconds` is its bill, if known."""

    bits: Bits | None
    reason: str = ""
    seconds: float | None = None


class Channel(ABC):
    """Sends jobs to `backend` and fetches what becomes of them."""

    suppresses = True
    """Whether dynamical decoupling and twirling can be asked for."""

    def __init__(self, backend: BackendV2, how: str) -> None:
        self.backend, self.how = backend, how

    def objection(self, qubits: int) -> str | None:
        """Why circuits on so many qubits cannot run here, though the backend has them."""
        return None

    @contextmanager
    def together(self, count: int) -> Iterator[None]:
        """The scope in which a round's `count` jobs are sent."""
        yield

    @abstractmethod
    def send(
        self, circuits: Sequence[QuantumCircuit], job: Job, seed: int, limit: int | None
    ) -> str:
        """Start a job that may use `limit` QPU seconds, and return its id."""

    @abstractmethod
    def recover(self, job: Job) -> str | None:
        """The id of a job that an earlier process began to send; None if it must be sent anew."""

    @abstractmethod
    def status(self, job_id: str) -> str:
        """One of Runtime's words for it, such as QUEUED, RUNNING or DONE."""

    @abstractmethod
    def collect(self, job_id: str, timeout: float | None) -> Outcome | None:
        """Wait for the job to end; None if it has not after `timeout` seconds."""

    @abstractmethod
    def cancel(self, job_id: str) -> None:
        """Stop a job that has not ended."""
