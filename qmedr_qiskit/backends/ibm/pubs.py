"""The sampler's own types: pubs going in, and the job that holds their results."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
from qiskit import QuantumCircuit
from qiskit.primitives import BasePrimitiveJob, BitArray, DataBin, PrimitiveResult, SamplerPubResult
from qiskit.primitives.containers import SamplerPubLike
from qiskit.primitives.containers.sampler_pub import SamplerPub

from qmedr_qiskit.backends.ibm.dispatch import Dispatch

DEFAULT_SHOTS = 4096


def coerced(pubs: Iterable[SamplerPubLike], shots: int | None) -> list[SamplerPub]:
    """Whatever a sampler's `run` takes, as pubs that know their shots."""
    return [SamplerPub.coerce(pub, DEFAULT_SHOTS if shots is None else shots) for pub in pubs]


def flatten(pubs: Sequence[SamplerPub]) -> tuple[list[QuantumCircuit], list[int]]:
    """One circuit for each set of parameter values, and its shots."""
    if not pubs:
        raise ValueError("There is no circuit to run.")
    circuits, shots = [], []
    for pub in pubs:
        if not pub.circuit.cregs or "measure" not in pub.circuit.count_ops():
            raise ValueError(
                f"The circuit {pub.circuit.name} measures nothing into a register, so it has no "
                "result. Add measurements, with circuit.measure_all() for example."
            )
        if pub.circuit.num_parameters:
            circuits += pub.parameter_values.bind_all(pub.circuit).ravel().tolist()
        else:
            circuits += [pub.circuit] * pub.size
        shots += [pub.shots] * pub.size
    return circuits, shots


def fingerprint(circuits: Sequence[QuantumCircuit], shots: Sequence[int]) -> str:
    """A digest of what is asked for, coarse enough that another computer's rounding agrees."""
    digest = hashlib.sha256()
    for circuit, count in zip(circuits, shots, strict=True):
        outline: list[object] = [count, [(bits.name, bits.size) for bits in circuit.cregs]]
        for item in circuit.data:
            angles = [f"{p:z.3f}" for p in item.params if isinstance(p, float)]
            qubits = [circuit.find_bit(qubit).index for qubit in item.qubits]
            # Qiskit numbers unnamed circuits, and the gates made from them, as it meets them.
            outline.append((re.sub(r"circuit-\d+", "", item.label or item.name), angles, qubits))
        digest.update(repr(outline).encode())
    return digest.hexdigest()


class DeviceJob(BasePrimitiveJob):
    """The jobs of one call to `DeviceSampler.run`, as one."""

    def __init__(
        self, dispatch: Dispatch, pubs: Sequence[SamplerPub], timeout: float | None
    ) -> None:
        super().__init__(",".join(job.id for job in dispatch.jobs))
        self._dispatch, self._pubs, self._timeout = dispatch, pubs, timeout

    def result(self) -> PrimitiveResult[SamplerPubResult]:
        """Wait for all the jobs. Raises `JobFailed`, or `JobPending` at the sampler's timeout."""
        with self._dispatch.journal.advising():
            self._dispatch.wait(self._timeout)
        bits, results = iter(self._dispatch.bits()), []
        for pub in self._pubs:
            own = list(islice(bits, pub.size))
            registers = {
                name: BitArray(
                    np.stack([one[name].array for one in own]).reshape(*pub.shape, pub.shots, -1),
                    first.num_bits,
                )
                for name, first in own[0].items()
            }
            metadata = {"shots": pub.shots, "circuit_metadata": pub.circuit.metadata}
            results.append(SamplerPubResult(DataBin(**registers, shape=pub.shape), metadata))
        return PrimitiveResult(results, {"job_ids": [job.id for job in self._dispatch.jobs]})

    def status(self) -> str:
        """The status of the job that is worst off, in Runtime's words."""
        statuses = self._dispatch.statuses()
        order = ("ERROR", "CANCELLED", "RUNNING", "QUEUED", "INITIALIZING", "DONE")
        return next((status for status in order if status in statuses), statuses[0])

    def done(self) -> bool:
        return self.status() == "DONE"

    def running(self) -> bool:
        return self.status() == "RUNNING"

    def cancelled(self) -> bool:
        return self.status() == "CANCELLED"

    def in_final_state(self) -> bool:
        return set(self._dispatch.statuses()) <= {"DONE", "CANCELLED", "ERROR"}

    def cancel(self) -> None:
        self._dispatch.cancel()
