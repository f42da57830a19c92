"""Whatever names a device, and the channel that reaches it."""

from __future__ import annotations

from typing import Any

from qiskit.primitives import BackendSamplerV2
from qiskit.providers import BackendV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer.primitives import SamplerV2 as AerSamplerV2
from qiskit_ibm_runtime import IBMBackend
from qiskit_ibm_runtime.base_primitive import BasePrimitiveV2
from qiskit_ibm_runtime.executor_sampler import Sampler
from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2
from qiskit_ibm_runtime.options_models import SamplerOptions
from qiskit_ibm_runtime.session import Session

from qmedr_qiskit.backends.ibm.account import REAL_PREFIX, find_device
from qmedr_qiskit.backends.ibm.batches import batch_record, enclosing_batch
from qmedr_qiskit.backends.ibm.channel import Channel
from qmedr_qiskit.backends.ibm.job_options import JobOptions, merged, options_of
from qmedr_qiskit.backends.ibm.local import LocalChannel, ProviderChannel
from qmedr_qiskit.backends.ibm.remote import RemoteChannel


def backend_of(sampler: object) -> BackendV2 | None:
    """The backend behind a sampler of Qiskit, Aer or Runtime, which takes only its own gates."""
    if isinstance(sampler, AerSamplerV2):
        return sampler._backend  # it has no public name
    if isinstance(sampler, BackendSamplerV2):
        return sampler.backend
    return sampler.backend() if isinstance(sampler, Sampler | BasePrimitiveV2) else None


class Device:
    """A name, a backend, or a sampler on a backend. Nothing is contacted before `connect`.

    Args:
        given: Any of those.
        options: For Runtime's sampler, on top of those that `given` has.
        batch: The `batch_record` of one to send jobs in, unless `given` has its own.
    """

    def __init__(
        self, given: Any, options: JobOptions | None = None, batch: dict[str, str] | None = None
    ) -> None:
        backend = backend_of(given) or given
        if not isinstance(backend, str | BackendV2) or backend == "":
            raise ValueError(
                "A device is given by its name, such as 'fake_boston', as a BackendV2, or as a "
                f"sampler on one; got {given!r}."
            )
        named = isinstance(backend, str)
        self.name: str = backend if isinstance(backend, str) else backend.name
        self.is_real = (
            self.name.startswith(REAL_PREFIX) if named else isinstance(backend, IBMBackend)
        )
        self.given, self._options, self._batch = given, options or {}, batch
        self._channel: Channel | None = None

    @property
    def options(self) -> JobOptions:
        """All the user's options for Runtime's sampler."""
        return merged(options_of(self.given), self._options)

    @property
    def batch(self) -> dict[str, str] | None:
        """The record of the user's batch or session."""
        return batch_record(self._own_batch() or enclosing_batch(self.name) or self._batch)

    def continuing(self, options: JobOptions, batch: dict[str, str] | None) -> Device:
        """This device for a run that began with these options and batch. Its own come first."""
        options = merged(options, self.options)
        if options == self.options and (batch is None or self.batch is not None):
            return self
        return Device(self.given, options, self._batch or batch)

    def connect(self) -> Channel:
        """The channel, opened on first use."""
        if self._channel is None:
            self._channel = self._open()
        return self._channel

    def __getstate__(self) -> dict[str, Any]:
        """A real backend holds the account's key, so a pickle gets only its name."""
        given = self.name if self.is_real else self.given
        return {"given": given, "options": self.options, "batch": self.batch}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Device.__init__(self, state["given"], state.get("options"), state.get("batch"))

    def _own_batch(self) -> Session | None:
        return self.given.mode if isinstance(self.given, Sampler | BasePrimitiveV2) else None

    def _open(self) -> Channel:
        given, options = self.given, SamplerOptions(**self.options)
        backend = backend_of(given) or given
        if self.is_real:
            return RemoteChannel(backend, self._own_batch() or self._batch, options)
        if isinstance(given, BackendSamplerV2 | AerSamplerV2):
            return ProviderChannel(backend, given.options.run_options)
        if isinstance(given, Sampler):
            options.simulator = given.options.simulator
        backend = find_device(backend) if isinstance(backend, str) else backend
        if isinstance(backend, FakeBackendV2 | GenericBackendV2):
            return LocalChannel(backend, options)
        return ProviderChannel(backend, None)
