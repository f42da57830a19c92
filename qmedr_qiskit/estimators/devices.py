"""Telling devices from simulators, and checking a whole fit before any of it is sent."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from qiskit.primitives import BaseSamplerV2

from qmedr_qiskit.backends import EmulatorSampler
from qmedr_qiskit.estimators.samplers import is_device, sampler_for

if TYPE_CHECKING:
    from qmedr_qiskit.backends.ibm import DeviceCheck, DeviceSampler


def require_device(backend: object) -> DeviceSampler:
    """The sampler for a `backend` argument, which must be a device."""
    sampler = None if isinstance(backend, str) and backend == "auto" else sampler_for(backend, None)
    if not is_device(sampler):
        raise ValueError(
            f"This needs a device as the backend, such as 'fake_boston', and got {backend!r}."
        )
    return sampler


def rehearse(sampler: DeviceSampler, fit: Callable[[BaseSamplerV2], object]) -> DeviceCheck:
    """Check every circuit that `fit` asks for. The emulator answers, and its result is dropped."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the real run gives its own
        return sampler.rehearse(fit, EmulatorSampler(seed=0))
