"""The user's own options for Runtime's sampler, as plain values that a folder or a pickle holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from qiskit_ibm_runtime.base_primitive import BasePrimitiveV2
from qiskit_ibm_runtime.executor_sampler import Sampler
from qiskit_ibm_runtime.options.utils import UnsetType
from qiskit_ibm_runtime.options_models import SamplerOptions

JobOptions = dict[str, Any]
"""What differs from the defaults of Runtime's `SamplerOptions`, nested as they are."""

# What the deprecated SamplerV2 shares with its successor, and this package does not set itself.
_SHARED = ("environment", "execution", "dynamical_decoupling", "max_execution_time")


def options_of(sampler: object) -> JobOptions:
    """The options of either of Runtime's samplers. Anything else has none."""
    if isinstance(sampler, Sampler):
        return _plain(sampler.options)
    if isinstance(sampler, BasePrimitiveV2):
        given = _that_are_set(asdict(sampler.options))
        return checked({name: given[name] for name in _SHARED if name in given})
    return {}


def checked(options: Mapping[str, Any] | None) -> JobOptions:
    """`options` as Runtime understands them. It raises `ValueError` for what it does not."""
    if not isinstance(options, Mapping | None):
        raise ValueError(f"runtime_options must be None or a dictionary, got {options!r}.")
    return _plain(SamplerOptions(**options or {}))


def merged(old: JobOptions, new: JobOptions) -> JobOptions:
    """Both, with `new` deciding. A default undoes nothing, so a private run stays private."""
    return old | {
        name: merged(old[name], value) if isinstance(old.get(name), dict) else value
        for name, value in new.items()
    }


def _plain(options: SamplerOptions) -> JobOptions:
    plain = options.model_dump(mode="json", exclude_defaults=True, exclude={"simulator"})
    if limit := plain.get("environment", {}).pop("max_execution_time", None):  # its former place
        plain.setdefault("max_execution_time", limit)
    return plain


def _that_are_set(options: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _that_are_set(value) if isinstance(value, dict) else value
        for name, value in options.items()
        if not isinstance(value, UnsetType | None)
    }
