"""Telling devices from simulators, and checking a whole fit before any of it is sent."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike
from qiskit.primitives import BaseSamplerV2

from qmedr_qiskit.backends import EmulatorSampler
from qmedr_qiskit.estimators.samplers import is_device, sampler_for

if TYPE_CHECKING:
    from qmedr_qiskit.backends.ibm import DeviceCheck, DeviceSampler
    from qmedr_qiskit.estimators.qmedr import QMEDR


def require_device(backend: object) -> DeviceSampler:
    """The sampler for a `backend` argument, which must be a device."""
    sampler = None if isinstance(backend, str) and backend == "auto" else sampler_for(backend, None)
    if not is_device(sampler):
        raise ValueError(
            f"This needs a device as the backend, such as 'fake_boston', and got {backend!r}."
        )
    return sampler


@contextmanager
def fitting_on(
    sampler: BaseSamplerV2,
    estimator: QMEDR,
    X: ArrayLike,
    y: ArrayLike | None,
    seed: int,
    twin_fit: Callable[[BaseSamplerV2], object],
) -> Iterator[tuple[BaseSamplerV2, int]]:
    """Every fit runs inside this, on the sampler and with the seed that it yields.

    A device's fit is rehearsed first: `twin_fit` runs the same fit on a sampler of its own.
    """
    if is_device(sampler) and not sampler.journal.approved:
        rehearse(sampler, twin_fit).enforce()
    yield sampler, seed


def rehearse(sampler: DeviceSampler, fit: Callable[[BaseSamplerV2], object]) -> DeviceCheck:
    """Check every circuit that `fit` asks for. The emulator answers, and its result is dropped."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the real run gives its own
        return sampler.rehearse(fit, EmulatorSampler(seed=0))
