"""What the collapsing and the emulating sampler share: rules first, the definition otherwise."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from qmedr_qiskit.backends.base import GATE_BY_GATE, LocalSampler, Measured
from qmedr_qiskit.backends.gate_by_gate import GateSampler
from qmedr_qiskit.backends.measurements import split_measurements
from qmedr_qiskit.backends.rules.bits import Bits
from qmedr_qiskit.backends.rules.mixture import Mixture, check_branches
from qmedr_qiskit.backends.rules.readings import Readings
from qmedr_qiskit.backends.rules.walker import NoRule, Walker
from qmedr_qiskit.gates.phase_estimation import PhaseGrid

if TYPE_CHECKING:
    from qiskit_aer import AerSimulator

BY_RULES = "by rules"


class RuleSampler(LocalSampler):
    """Follows the gates' rules, and leaves the clock register to `_readings`.

    A circuit with a gate that has no rule runs gate by gate, or is refused with that gate's name.
    """

    simulator: AerSimulator | None = None
    _how: str

    def _readings(self, grid: PhaseGrid, phases: NDArray[np.float64]) -> Readings:
        raise NotImplementedError

    @property
    def description(self) -> list[str]:
        sentences = [self._how] if BY_RULES in self.routes else []
        if count := self.routes.get(GATE_BY_GATE):
            sentences.append(f"Aer ran {count:,} circuit(s) gate by gate, in cx and u.")
        return sentences

    def probabilities(self, circuit: QuantumCircuit) -> NDArray[np.float64]:
        check_branches(1 << circuit.num_clbits)
        try:
            mixture, sources = self.mixture(circuit)
        except NoRule as refusal:
            return self._fallback(circuit, refusal).probabilities(circuit)
        mixture = mixture.expanded()
        return mixture.totals(mixture.bits.read(sources), 1 << len(sources))

    def mixture(self, circuit: QuantumCircuit) -> tuple[Mixture, list[int]]:
        """The state that the circuit ends in, and the qubit behind each classical bit."""
        steps, sources = split_measurements(circuit)
        if sources is None:
            raise NoRule("a reset, or an operation after a measurement")
        return self._walker.walk(steps, sources), sources

    def _sample(
        self, circuit: QuantumCircuit, shots: int, rng: np.random.Generator
    ) -> tuple[Measured, str]:
        try:
            mixture, sources = self.mixture(circuit)
        except NoRule as refusal:
            return self._fallback(circuit, refusal)._sample(circuit, shots, rng)
        bits, source = mixture.sample(shots, rng), dict(zip(circuit.clbits, sources, strict=True))
        return {r.name: _packed(bits, [source[bit] for bit in r]) for r in circuit.cregs}, BY_RULES

    def _fallback(self, circuit: QuantumCircuit, refusal: NoRule) -> GateSampler:
        sampler = GateSampler(self.simulator, fusion=False)
        try:
            sampler.check(circuit)
        except ValueError as error:
            raise ValueError(
                f"The '{self.name}' backend has no rule for '{refusal}' as it is used or measured "
                f"here, so it would have to follow the definitions. {error}"
            ) from None
        return sampler

    @cached_property
    def _walker(self) -> Walker:
        return Walker(self._readings)

    def __getstate__(self) -> dict[str, Any]:
        """A worker gets no caches, and starts no workers of its own."""
        kept = {name: value for name, value in vars(self).items() if name != "_walker"}
        return kept | {"n_jobs": 1}


def _packed(bits: Bits, qubits: list[int]) -> NDArray[np.uint8]:
    octets = [bits.read(qubits[start : start + 8]) for start in range(0, len(qubits), 8)]
    return np.array(octets[::-1], dtype=np.uint8).T
