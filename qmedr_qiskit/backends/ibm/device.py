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
from qiskit_ibm_runtime.session import Session

from qmedr_qiskit.backends.ibm.account import find_device
from qmedr_qiskit.backends.ibm.channel import Channel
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
    """A name, a backend, or a sampler on a backend. Nothing is contacted before `connect`."""

    def __init__(self, given: Any) -> None:
        backend = backend_of(given) or given
        if not isinstance(backend, str | BackendV2) or backend == "":
            raise ValueError(
                "A device is given by its name, such as 'fake_boston', as a BackendV2, or as a "
                f"sampler on one; got {given!r}."
            )
        self.name: str = backend if isinstance(backend, str) else backend.name
        self.given = given
        self._channel: Channel | None = None

    def connect(self) -> Channel:
        """The channel, opened on first use."""
        if self._channel is None:
            self._channel = self._open()
        return self._channel

    def _open(self) -> Channel:
        given = self.given
        backend = find_device(given) if isinstance(given, str) else backend_of(given) or given
        if isinstance(given, BackendSamplerV2 | AerSamplerV2):
            return ProviderChannel(backend, given.options.run_options)
        options = given.options if isinstance(given, Sampler) else None
        if isinstance(backend, IBMBackend):
            mode = given.mode if isinstance(given, Sampler | BasePrimitiveV2) else None
            return RemoteChannel(backend, mode if isinstance(mode, Session) else None, options)
        if isinstance(backend, FakeBackendV2 | GenericBackendV2):
            return LocalChannel(backend, options)
        return ProviderChannel(backend, None)

    def __getstate__(self) -> dict[str, Any]:
        """A real backend holds the account's key, so a pickle gets only its name."""
        real = isinstance(backend_of(self.given) or self.given, IBMBackend)
        return {"name": self.name, "given": self.name if real else self.given, "_channel": None}
