"""Finding a device by name. Credentials stay with Runtime, and out of every message."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from inspect import isclass

from qiskit.providers import BackendV2
from qiskit.providers.exceptions import QiskitBackendNotFoundError
from qiskit_ibm_runtime import QiskitRuntimeService, fake_provider
from qiskit_ibm_runtime.accounts.exceptions import AccountNotFoundError

from qmedr_qiskit.backends.ibm.errors import DeviceError

_HOW_TO_SIGN_IN = (
    "Save an account once with QiskitRuntimeService.save_account(token=..., instance=...), or set "
    "QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE. A fake device such as fake_boston needs no account."
)


def find_device(name: str) -> BackendV2:
    """The fake device of this name, or else the account's real one."""
    if name.startswith("fake_"):
        # Runtime's own look-up builds every fake device, and one of them warns as it is built.
        fakes = {
            fake.backend_name: fake
            for fake in vars(fake_provider).values()
            if isclass(fake) and hasattr(fake, "backend_name")
        }
        if name not in fakes:
            raise ValueError(
                f"There is no fake device called {name!r}. "
                f"Try {_listed(get_close_matches(name, fakes, cutoff=0.75) or ['fake_boston'])}."
            )
        return fakes[name]()
    if not name.startswith("ibm"):
        raise ValueError(
            f"{name!r} is not the name of an IBM or a fake device, such as 'ibm_boston' or "
            "'fake_boston'. From Python, pass any other backend itself: for a run's folder, as "
            "Run(folder).resume(backend=...)."
        )

    service = _sign_in()
    with talking_to(service, f"look up {name}"):
        try:
            backend = service.backend(name)
        except QiskitBackendNotFoundError:
            names = _listed(device.name for device in service.backends()) or "none"
        else:
            backend.target  # noqa: B018  (fetches the calibration, which can fail like any request)
            return backend
    raise ValueError(f"Your IBM Quantum account has no device called {name!r}. It has {names}.")


def _sign_in() -> QiskitRuntimeService:
    try:
        return QiskitRuntimeService()
    except AccountNotFoundError:
        problem = "No IBM Quantum credentials were found."
    except Exception as error:
        # Runtime quotes a malformed token in its message, so only the kind of error is shown.
        problem = (
            f"Could not sign in to IBM Quantum ({type(error).__name__}). Check the network, the "
            "API key and the instance."
        )
    raise DeviceError(f"{problem} {_HOW_TO_SIGN_IN}")


@contextmanager
def talking_to(service: QiskitRuntimeService, purpose: str) -> Iterator[None]:
    """Turn any failure of a request into a `DeviceError` that holds no credentials."""
    try:
        yield
    except DeviceError:
        raise
    except Exception as error:
        reason = redacted(f"{type(error).__name__}: {error}", service).rstrip(".")
        raise DeviceError(f"IBM Quantum could not {purpose} ({reason}).") from None


@contextmanager
def redacting_warnings(service: QiskitRuntimeService) -> Iterator[None]:
    """Pass warnings on without credentials. Runtime's on a used-up plan names the instance."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    finally:
        for one in caught:
            text = redacted(str(one.message), service)
            warnings.warn_explicit(text, one.category, one.filename, one.lineno)


def redacted(text: str, service: QiskitRuntimeService) -> str:
    """`text` without the API key, a bearer token or an instance's name."""
    for secret in (os.getenv("QISKIT_IBM_TOKEN"), (service.active_account() or {}).get("token")):
        text = text.replace(secret, "***") if secret else text
    return re.sub(r"(?i)\b(bearer\s+|crn(:|%3A))[^\s'\"]+", "***", text)


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(names))
