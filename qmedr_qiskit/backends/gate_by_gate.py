"""Aer with no rule: every gate acts on the state of all qubits, as it is or fused."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.base import GATE_BY_GATE, LocalSampler, Measured
from qmedr_qiskit.backends.measurements import UNMEASURED, split_measurements
from qmedr_qiskit.backends.simulator import default_simulator, simulate
from qmedr_qiskit.backends.staging import Staging, in_cx_and_u
from qmedr_qiskit.gates.cost import circuit_cost

if TYPE_CHECKING:
    from qiskit_aer import AerSimulator

MAX_QUBITS = 28
MAX_GATES = 3_000_000
MAX_UPDATES = 10**12
"""Gates times amplitudes: about an hour on two cores."""

FUSED = "fused"

_SHOTS_AT_ONCE = 1_000_000
_LISTED_SHOTS = 20_000  # past this, Aer's list of shots takes far longer than its counts


class GateSampler(LocalSampler):
    """Runs circuits on Aer from their definitions, with no rule.

    A qubit joins the simulation when the first gate reaches it, and circuits that begin with the
    same long steps share the state after them. Neither changes anything but the time.

    Args:
        simulator: Your own configured `AerSimulator`.
        seed: Makes the shots repeatable.
        n_jobs: How many joblib workers run independent circuits.
        fusion: Whether a sub-circuit that repeats is multiplied out once, into a unitary on all of
            its qubits. Without it, every circuit is unrolled to `cx` and `u`. Results agree to
            rounding. A simulator with a noise model is never given fused gates.

    Raises:
        ValueError: If `fusion` is not True or False.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> circuit = QuantumCircuit(1)
        >>> _ = circuit.x(0)
        >>> circuit.measure_all()
        >>> GateSampler(fusion=False).run([circuit], shots=3).result()[0].data.meas.get_counts()
        {'1': 3}
    """

    name = "aer-gates"
    max_search_bits = 10
    fusion = True

    def __init__(
        self,
        simulator: AerSimulator | None = None,
        *,
        seed: int | None = None,
        n_jobs: int | None = None,
        fusion: bool = True,
    ) -> None:
        super().__init__(seed=seed, n_jobs=n_jobs)
        if not isinstance(fusion, bool | np.bool_):
            raise ValueError(f"fusion must be True or False, got {fusion!r}.")
        self.simulator, self.fusion = simulator, bool(fusion)

    @property
    def description(self) -> list[str]:
        if FUSED not in self.routes:
            return [
                "Aer ran every circuit gate by gate, in cx and u. Nothing was collapsed or fused."
            ]
        return [
            f"Aer ran every circuit on the state of all its qubits. In {self.routes[FUSED]:,} of "
            "them, sub-circuits that repeat were fused: multiplied out from their definitions into "
            "unitaries. No rule was used, and nothing was collapsed."
        ]

    def check(self, circuit: QuantumCircuit) -> None:
        steps, sources = split_measurements(circuit)
        if sources is None or circuit.num_qubits > MAX_QUBITS:
            gates = circuit_cost(circuit)["depth"]
            updates = gates << circuit.num_qubits
        else:
            gates, updates, _ = self._staging.work(steps)
        if circuit.num_qubits > MAX_QUBITS or gates > MAX_GATES or updates > MAX_UPDATES:
            raise ValueError(
                f"The circuit has about {gates:.2g} gates on {circuit.num_qubits} qubits, too many "
                f"to simulate gate by gate. The limits are {MAX_QUBITS} qubits, {MAX_GATES:.0e} "
                f"gates and {MAX_UPDATES:.0e} gates x amplitudes. What fits is recipe='lean' on up "
                "to 16 features, or smaller registers. The 'aer' and 'emulator' backends take this "
                "package's own stages, unchanged, at any depth."
            )

    def probabilities(self, circuit: QuantumCircuit) -> NDArray[np.float64]:
        sources = split_measurements(circuit).sources
        if sources is None or UNMEASURED in sources or len(set(sources)) < len(sources):
            raise ValueError("Probabilities need one final measurement for each classical bit.")
        last, _ = self._last_part(circuit, measure=False)
        last.save_probabilities(sources)
        return np.asarray(simulate(self._simulator(), last, shots=1).data()["probabilities"])

    def _sample(
        self, circuit: QuantumCircuit, shots: int, rng: np.random.Generator
    ) -> tuple[Measured, str]:
        if not circuit.num_clbits:
            return {}, GATE_BY_GATE
        last, route = self._last_part(circuit, measure=True)
        sizes = [min(_SHOTS_AT_ONCE, shots - done) for done in range(0, shots, _SHOTS_AT_ONCE)]
        bits = BitArray.concatenate_shots([self._shots(last, size, rng) for size in sizes])
        places = {bit: index for index, bit in enumerate(circuit.clbits)}
        measured = {
            register.name: bits.slice_bits([places[bit] for bit in register]).array
            for register in circuit.cregs
        }
        return measured, route

    def _shots(self, circuit: QuantumCircuit, shots: int, rng: np.random.Generator) -> BitArray:
        listed, seed = shots <= _LISTED_SHOTS, int(rng.integers(1 << 31))
        data = simulate(
            self._simulator(), circuit, shots=shots, seed_simulator=seed, memory=listed
        ).data()
        if listed or "counts" not in data:
            return BitArray.from_samples(data.get("memory", ["0x0"] * shots), circuit.num_clbits)
        outcomes, counts = zip(*sorted(data["counts"].items()), strict=True)
        distinct = BitArray.from_samples(outcomes, circuit.num_clbits).array
        order = rng.permutation(np.repeat(np.arange(len(counts)), counts))
        return BitArray(distinct[order], circuit.num_clbits)

    def _simulator(self) -> AerSimulator:
        self.simulator = self.simulator or default_simulator()
        return self.simulator

    @cached_property
    def _staging(self) -> Staging:
        return Staging(self._simulator(), fusion=self.fusion)

    def __getstate__(self) -> dict[str, Any]:
        """A worker or a pickle gets no caches."""
        return {k: v for k, v in vars(self).items() if k != "_staging"}

    def _last_part(self, circuit: QuantumCircuit, *, measure: bool) -> tuple[QuantumCircuit, str]:
        """What is left for Aer to run once the circuit's early stages have run, and its route."""
        self.check(circuit)
        steps, sources = split_measurements(circuit)
        if sources is None:
            return in_cx_and_u(circuit), GATE_BY_GATE
        last, fused = self._staging.last_part(steps, circuit.num_qubits)
        if measure:
            last.add_bits(circuit.clbits)
            for clbit, qubit in enumerate(sources):
                if qubit != UNMEASURED:
                    last.measure(qubit, clbit)
        return last, FUSED if fused else GATE_BY_GATE
