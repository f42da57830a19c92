"""Jobs that end with this process: Runtime's local mode, and other providers' backends."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.primitives import BackendSamplerV2, BitArray
from qiskit.providers import BackendV2
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.executor_sampler import Sampler
from qiskit_ibm_runtime.options_models import SamplerOptions

from qmedr_qiskit.backends.ibm.channel import Channel, Outcome
from qmedr_qiskit.backends.ibm.compiler import moved, used_qubits
from qmedr_qiskit.backends.ibm.journal import Job
from qmedr_qiskit.backends.ibm.patch import patch_simulator

MAX_SIMULATED_QUBITS = 24


class _InProcess(Channel):
    """Runs a job when its result is asked for."""

    def __init__(self, backend: BackendV2, how: str, options: SamplerOptions | None = None) -> None:
        super().__init__(how, options)
        self._backend = backend
        self._waiting: dict[str, tuple[Sequence[QuantumCircuit], Job, int]] = {}

    @property
    def backend(self) -> BackendV2:
        return self._backend

    def send(self, circuits: Sequence[QuantumCircuit], job: Job, seed: int) -> str:
        self._waiting[job.tag] = circuits, job, seed
        return job.tag

    def recover(self, job: Job) -> str | None:
        return job.id if job.id in self._waiting else None

    def status(self, job_id: str) -> str:
        return "QUEUED" if job_id in self._waiting else "CANCELLED"

    def collect(self, job_id: str, deadline: float) -> Outcome:
        if job_id not in self._waiting:
            return Outcome(None, "was cancelled", 0.0)
        circuits, job, seed = self._waiting[job_id]
        try:
            outcome = Outcome(self._run(circuits, job, np.random.default_rng(seed)))
        except QiskitError as error:
            outcome = Outcome(None, f"failed: {error.message.rstrip('.')}")
        del self._waiting[job_id]
        return outcome

    def cancel(self, job_id: str) -> bool:
        return self._waiting.pop(job_id, None) is not None

    @abstractmethod
    def _run(
        self, circuits: Sequence[QuantumCircuit], job: Job, rng: np.random.Generator
    ) -> list[dict[str, BitArray]]: ...


class LocalChannel(_InProcess):
    """A fake device, simulated under its noise model by Runtime's local mode."""

    def __init__(self, backend: BackendV2, options: SamplerOptions) -> None:
        super().__init__(
            backend,
            f"Circuits were simulated gate by gate under the noise model of {backend.name}, in "
            "Runtime's local mode. Nothing ran on a real device.",
            options,
        )
        self._simulators: dict[tuple[int, ...], AerSimulator] = {}

    def objection(self, qubits: int) -> str | None:
        if qubits <= MAX_SIMULATED_QUBITS:
            return None
        return (
            f"{self.backend.name} is simulated on this computer, on at most "
            f"{MAX_SIMULATED_QUBITS} qubits, and a circuit uses {qubits}. Use backend='emulator'."
        )

    def _run(
        self, circuits: Sequence[QuantumCircuit], job: Job, rng: np.random.Generator
    ) -> list[dict[str, BitArray]]:
        options = job.suppression.applied_to(self.options, job.shots)
        results = []
        # Local mode gives all of a job's circuits one seed, which would correlate their shot noise.
        for circuit in circuits:
            qubits = tuple(used_qubits(circuit))
            if qubits not in self._simulators:
                self._simulators[qubits] = patch_simulator(self.backend, qubits)
            compact = moved(circuit, {qubit: k for k, qubit in enumerate(qubits)}, len(qubits))
            options.simulator.seed_simulator = int(rng.integers(1 << 31))
            sampler = Sampler(self._simulators[qubits], options)
            results.append(dict(sampler.run([compact], shots=job.shots).result()[0].data.items()))
        return results


class ProviderChannel(_InProcess):
    """Any other backend, through its own `run`. Runtime would only simulate it, without a word."""

    suppresses = False

    def __init__(self, backend: BackendV2, run_options: dict[str, Any] | None) -> None:
        super().__init__(backend, f"Circuits were run gate by gate by the backend {backend.name}.")
        self._run_options = {k: v for k, v in (run_options or {}).items() if k != "seed_simulator"}
        if isinstance(backend, AerSimulator):
            self._run_options["fusion_enable"] = False  # see qiskit-aer 2245

    def _run(
        self, circuits: Sequence[QuantumCircuit], job: Job, rng: np.random.Generator
    ) -> list[dict[str, BitArray]]:
        seed = int(rng.integers(1 << 31)) if "seed_simulator" in self.backend.options else None
        options = {"seed_simulator": seed, "run_options": self._run_options}
        sampler = BackendSamplerV2(backend=self.backend, options=options)
        return [dict(pub.data.items()) for pub in sampler.run(circuits, shots=job.shots).result()]
