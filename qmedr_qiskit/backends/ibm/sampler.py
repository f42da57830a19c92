"""The sampler that stands in front of a device."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from qiskit.primitives import BasePrimitiveJob, BaseSamplerV2
from qiskit.primitives.containers import SamplerPubLike
from qiskit.primitives.containers.sampler_pub import SamplerPub

from qmedr_qiskit.backends.ibm.check import Caps, DeviceCheck
from qmedr_qiskit.backends.ibm.device import Device
from qmedr_qiskit.backends.ibm.dispatch import Dispatch
from qmedr_qiskit.backends.ibm.errors import DeviceRefusal
from qmedr_qiskit.backends.ibm.journal import Journal, Round
from qmedr_qiskit.backends.ibm.planning import Plan, plan_round
from qmedr_qiskit.backends.ibm.pubs import DeviceJob, fingerprint, flatten
from qmedr_qiskit.backends.ibm.suppression import Suppression

DEFAULT_SHOTS = 4096


class DeviceSampler(BaseSamplerV2):
    """Runs any circuits on a device: it checks, transpiles, splits them into jobs and sends them.

    Args:
        device: An IBM device's name, a fake device's such as `"fake_boston"`, a `BackendV2`, or
            one of Runtime's or Qiskit's samplers on a backend.
        seed: Makes a simulated device repeatable. By default `QMEDR` supplies one.
        force: Send circuits even if they are expected to return only noise.
        max_jobs: The most jobs that this sampler will send, over all its calls.
        max_qpu_seconds: The same for QPU time.
        timeout: How many seconds to wait for a call's jobs; by default, for ever.
        dynamical_decoupling: Whether to protect idle qubits, where the device's timing is known.
        twirling: Whether to twirl gates and measurements, where the gates allow it.
    """

    def __init__(
        self,
        device: Any,
        *,
        seed: int | None = None,
        force: bool = False,
        max_jobs: int | None = None,
        max_qpu_seconds: float | None = None,
        timeout: float | None = None,
        dynamical_decoupling: bool = True,
        twirling: bool = True,
    ) -> None:
        self.device = Device(device)
        self.seed, self.force = _number("seed", seed, int), bool(force)
        self.timeout = _number("timeout", timeout, float)
        self.caps = Caps(
            _number("max_jobs", max_jobs, int), _number("max_qpu_seconds", max_qpu_seconds, float)
        )
        self.suppression = Suppression(bool(dynamical_decoupling), bool(twirling))
        self.journal = Journal()
        self._own_rounds: list[Round] = []

    @property
    def name(self) -> str:
        """The device's name."""
        return self.device.name

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments that decide what is sent."""
        return {
            "seed": self.seed,
            "force": self.force,
            "max_jobs": self.caps.jobs,
            "max_qpu_seconds": self.caps.seconds,
            "dynamical_decoupling": self.suppression.decoupling,
            "twirling": self.suppression.twirling,
        }

    @property
    def job_ids(self) -> list[str]:
        """The ids of the jobs sent so far."""
        return [job.id for job in self.journal.jobs if job.id]

    @property
    def description(self) -> list[str]:
        """Sentences on what has run, and how."""
        if not self._own_rounds:
            return []
        ran = DeviceCheck.of(self.name, self._own_rounds)
        jobs = [job for round_ in self._own_rounds for job in round_.jobs]
        return [
            self._own_rounds[0].how,
            f"Transpiled, they had up to {ran.qubits} qubits and {ran.two_qubit_gates:,} two-qubit "
            f"gates, and an expected fidelity of at least {ran.fidelity:.2f}.",
            f"They made {len(jobs)} job(s), about {ran.seconds:,.0f} s of a QPU's time: "
            f"{sum(job.decoupling for job in jobs)} with dynamical decoupling and "
            f"{sum(job.twirling for job in jobs)} with twirling.",
        ]

    def check(self, pubs: Iterable[SamplerPubLike], *, shots: int | None = None) -> DeviceCheck:
        """What `run` would take, and whether it would refuse. Nothing is sent."""
        return self._capped(self._plan(_coerced(pubs, shots)).check)

    def run(self, pubs: Iterable[SamplerPubLike], *, shots: int | None = None) -> DeviceJob:
        """Send the circuits, or raise `DeviceRefusal` and send none of them."""
        coerced = _coerced(pubs, shots)
        asked = fingerprint(*flatten(coerced))
        number = self.journal.replay(asked)
        if number is None:
            plan = self._plan(coerced)
            self._capped(plan.check).enforce()
            assert plan.round is not None
            number = self.journal.add(replace(plan.round, fingerprint=asked), list(plan.circuits))
        seed = np.random.SeedSequence(self.seed, spawn_key=[len(self._own_rounds)])
        self._own_rounds.append(self.journal.rounds[number])
        dispatch = Dispatch(self.journal, number, self.device.connect)
        dispatch.send(self.caps, seed)
        return DeviceJob(dispatch, coerced, self.timeout)

    def rehearse(
        self, algorithm: Callable[[BaseSamplerV2], object], simulator: BaseSamplerV2
    ) -> DeviceCheck:
        """Check a whole adaptive run, with `simulator` answering in the device's place.

        Only the circuits are looked at. On the device, noise may add a round or save one.
        """
        rehearsal = _Rehearsal(self._plan, simulator)
        try:
            algorithm(rehearsal)
        except DeviceRefusal:
            if rehearsal.refused is None:
                raise
            return rehearsal.refused
        return self._capped(DeviceCheck.of(self.name, rehearsal.rounds))

    def restarted(self, seed: int | None) -> Self:
        """This sampler for a new run, with `seed` unless it has its own. The caps stay shared."""
        twin = copy.copy(self)
        twin.seed = seed if self.seed is None else self.seed
        twin._own_rounds = []
        return twin

    def __deepcopy__(self, memo: object) -> Self:
        return self  # so that the clones in a grid search draw on one cap

    def __repr__(self) -> str:
        return f"DeviceSampler({self.name!r})"

    def _plan(self, pubs: list[SamplerPub]) -> Plan:
        channel = self.device.connect()
        wanted = self.suppression if channel.suppresses else Suppression()
        return plan_round(*flatten(pubs), channel, wanted, self.force)

    def _capped(self, check: DeviceCheck) -> DeviceCheck:
        objection = self.caps.objection(self.journal.spent(), check.jobs or 0, check.seconds or 0)
        return replace(check, refusal=check.refusal or objection)


class _Rehearsal(BaseSamplerV2):
    def __init__(self, plan: Callable[[list[SamplerPub]], Plan], simulator: BaseSamplerV2) -> None:
        self.plan, self.simulator = plan, simulator
        self.rounds: list[Round] = []
        self.refused: DeviceCheck | None = None

    def run(self, pubs: Iterable[SamplerPubLike], *, shots: int | None = None) -> BasePrimitiveJob:
        coerced = _coerced(pubs, shots)
        check, round_, _ = self.plan(coerced)
        if round_ is None or check.refusal:
            self.refused = check.without_totals()
            raise DeviceRefusal(check.refusal)
        self.rounds.append(round_)
        return self.simulator.run(coerced)


def _coerced(pubs: Iterable[SamplerPubLike], shots: int | None) -> list[SamplerPub]:
    return [SamplerPub.coerce(pub, DEFAULT_SHOTS if shots is None else shots) for pub in pubs]


def _number(name: str, value: Any, kind: type) -> Any:
    """`value` as a plain int or float, or None."""
    if value is None:
        return None
    allowed, what = (Integral, "a whole number") if kind is int else (Real, "a finite number")
    if isinstance(value, bool) or not isinstance(value, allowed) or not 0 <= kind(value) < math.inf:
        raise ValueError(f"{name} must be None or {what} of at least 0, got {value!r}.")
    return kind(value)
