"""Signing in, and finding a device by name. Credentials stay with Runtime."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from inspect import isclass

from qiskit.providers import BackendV2
from qiskit.providers.exceptions import QiskitBackendNotFoundError
from qiskit_ibm_runtime import IBMBackend, QiskitRuntimeService, fake_provider
from qiskit_ibm_runtime.accounts.exceptions import AccountNotFoundError

from qmedr_qiskit.backends.ibm.errors import DeviceError
from qmedr_qiskit.backends.ibm.patience import patiently, something
from qmedr_qiskit.backends.ibm.secrecy import redacting, talking_to

REAL_PREFIX = "ibm"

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
    if not name.startswith(REAL_PREFIX):
        raise ValueError(
            f"{name!r} is not the name of an IBM or a fake device, such as 'ibm_boston' or "
            "'fake_boston'. From Python, pass any other backend itself: for a run's folder, as "
            "Run(folder).resume(backend=...)."
        )
    return calibrated_device(real_device(sign_in(), name))


def sign_in() -> QiskitRuntimeService:
    """The saved account's service, or that of the environment's."""
    try:
        with redacting(None):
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


def real_device(service: QiskitRuntimeService, name: str) -> IBMBackend:
    """The account's device of this name."""
    with talking_to(service, f"look up {name}"):
        with suppress(QiskitBackendNotFoundError):
            return patiently(lambda: service.backend(name))
        # Runtime's own list is empty where the request failed, and leaves out any device whose
        # description could not be fetched. Only its private one tells that from a wrong name.
        lists = service._backends_info_per_instance.values()
        devices = {one["name"] for found in lists for one in found if one.get("class") != "mock"}
    if name in devices or not devices:
        fault = "its description is" if devices else "the list of devices is empty, or"
        raise DeviceError(
            f"IBM Quantum could not look up {name}: {fault} out of reach. Try again later, and if "
            "this lasts, check the instance."
        )
    raise ValueError(
        f"Your IBM Quantum account has no device called {name!r}. It has {_listed(devices)}."
    )


def calibrated_device(backend: IBMBackend, *, refresh: bool = False) -> IBMBackend:
    """`backend` with its calibration fetched. Without one, Runtime takes it to have no errors."""
    with talking_to(backend.service, f"give the calibration of {backend.name}"):
        if refresh:
            patiently(backend.refresh)
        if not backend.configuration().simulator:
            patiently(lambda: something(backend.properties()))
        backend.target  # noqa: B018  (it is built here, where a failure is reported)
    return backend


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(names))
