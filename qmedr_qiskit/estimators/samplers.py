"""From the `backend` argument to a sampler."""

from __future__ import annotations

import sys

from qiskit.primitives import BaseSamplerV2

from qmedr_qiskit.algorithm.recipe import Recipe
from qmedr_qiskit.backends import AerSampler, EmulatorSampler, GateSampler

_LOCAL = {sampler.name: sampler for sampler in (AerSampler, GateSampler, EmulatorSampler)}

_QUICK_CELLS = 512
_QUICK_FEATURES = 16


def automatic_backend(
    shape: tuple[int, int], n_components: int, precision: float, recipe: Recipe, *, plain: bool
) -> str:
    """Aer where it takes seconds, and otherwise the emulator.

    `plain` is false where a quantum graph or a strength above 2 would lengthen the clocks.
    """
    small = max(shape) * n_components <= _QUICK_CELLS and shape[1] <= _QUICK_FEATURES
    return "aer" if small and plain and precision >= 0.01 and recipe == Recipe() else "emulator"


def sampler_for(backend: object, seed: int, n_jobs: int | None) -> BaseSamplerV2:
    """The sampler that a name, a simulator, a device or a sampler stands for."""
    if isinstance(backend, BaseSamplerV2):
        return backend
    if isinstance(backend, str) and backend in _LOCAL:
        return _LOCAL[backend](seed=seed, n_jobs=n_jobs)
    aer = sys.modules.get("qiskit_aer")  # not imported yet means not one of its simulators
    if aer and isinstance(backend, aer.AerSimulator) and backend.options.noise_model is None:
        return AerSampler(backend, seed=seed, n_jobs=n_jobs)
    from qmedr_qiskit.backends.ibm import DeviceSampler

    return DeviceSampler(backend, seed=seed)


def name_of(sampler: BaseSamplerV2) -> str:
    """What the report calls a sampler."""
    return str(getattr(sampler, "name", type(sampler).__name__))


def description_of(sampler: BaseSamplerV2) -> tuple[str, ...]:
    """What the report says of how the circuits ran."""
    unknown = ["The circuits were handed to your sampler as they are."]
    return tuple(getattr(sampler, "description", unknown))
