"""Keeping the API key and the instance's name, its CRN, out of errors, warnings and logs."""

from __future__ import annotations

import logging
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from qiskit_ibm_runtime import QiskitRuntimeService

from qmedr_qiskit.backends.ibm.errors import DeviceError


def redacted(text: str, service: QiskitRuntimeService | None) -> str:
    """`text` without the API key, a bearer token or an instance's name."""
    account = (service.active_account() if service else None) or {}
    for secret in (os.getenv("QISKIT_IBM_TOKEN"), account.get("token")):
        text = text.replace(secret, "***") if secret else text
    return re.sub(r"(?i)\b(bearer\s+|crn(:|%3A))[^\s'\"]+", "***", text)


@contextmanager
def talking_to(service: QiskitRuntimeService, purpose: str) -> Iterator[None]:
    """Turn any failure of a request into a `DeviceError`. Nothing shown holds credentials."""
    try:
        with redacting(service):
            yield
    except DeviceError:
        raise
    except Exception as error:
        reason = redacted(f"{type(error).__name__}: {error}", service).rstrip(".")
        raise DeviceError(f"IBM Quantum could not {purpose} ({reason}).") from None


@contextmanager
def redacting(service: QiskitRuntimeService | None) -> Iterator[None]:
    """Pass Runtime's warnings and log lines on without credentials.

    It names the instance when a plan is used up, and when the list of devices cannot be had.
    """

    def clean(record: logging.LogRecord) -> bool:
        record.msg, record.args = redacted(record.getMessage(), service), None
        return True

    # A logger's filter does not see its children's records, so each one needs its own.
    names = [
        name for name in list(logging.root.manager.loggerDict) if name.startswith("qiskit_ibm")
    ]
    for name in names:
        logging.getLogger(name).addFilter(clean)
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    finally:
        for name in names:
            logging.getLogger(name).removeFilter(clean)
        for one in caught:
            text = redacted(str(one.message), service)
            warnings.warn_explicit(text, one.category, one.filename, one.lineno)
