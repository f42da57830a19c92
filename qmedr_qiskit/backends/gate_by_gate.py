"""Aer with no shortcut: the circuit in `cx` and `u` gates."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.base import GATE_BY_GATE, LocalSampler, Measured
from qmedr_qiskit.backends.measurements import UNMEASURED, split_measurements
from qmedr_qiskit.backends.simulator import default_simulator, simulate
from qmedr_qiskit.gates.base import Step
from qmedr_qiskit.gates.cost import circuit_cost, gates_cost
from qmedr_qiskit.gates.lowering import lower

if TYPE_CHECKING:
    from qiskit_aer import AerSimulator

MAX_QUBITS = 28
MAX_GATES = 3_000_000
MAX_UPDATES = 10**12
"""Gates times amplitudes: about an hour on two cores."""

_FEW_QUBITS = 14


class GateSampler(LocalSampler):
    """Runs circuits on Aer, unrolled and transpiled to `cx` and `u`.

    A qubit joins the simulation when the first gate reaches it. That changes nothing but the time:
    the long part of a digital circuit never touches the registers of the arithmetic.
    """

    name = "aer-gates"
    max_search_bits = 10

    def __init__(
        self,
        simulator: AerSimulator | None = None,
        *,
        seed: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(seed=seed, n_jobs=n_jobs)
        self.simulator = simulator

    @property
    def description(self) -> list[str]:
        return ["Aer ran every circuit gate by gate, in cx and u. Nothing was collapsed."]

    def check(self, circuit: QuantumCircuit) -> None:
        steps, sources = split_measurements(circuit)
        gates = circuit_cost(circuit)["depth"]
        updates = gates << circuit.num_qubits
        if sources is not None:
            updates = sum(
                gates_cost((step.gate, 1) for step in stage)["depth"] << len(active)
                for active, stage in _stages(steps)
            )
        if circuit.num_qubits > MAX_QUBITS or gates > MAX_GATES or updates > MAX_UPDATES:
            raise ValueError(
                f"The circuit has about {gates:.2g} gates on {circuit.num_qubits} qubits, too many "
                f"to simulate gate by gate. The limits are {MAX_QUBITS} qubits, {MAX_GATES:.0e} "
                f"gates and {MAX_UPDATES:.0e} gates x amplitudes. Use smaller registers, or give "
                "this package's own stages, unchanged, to the 'aer' or 'emulator' backend."
            )

    def probabilities(self, circuit: QuantumCircuit) -> NDArray[np.float64]:
        sources = split_measurements(circuit).sources
        if sources is None or UNMEASURED in sources or len(set(sources)) < len(sources):
            raise ValueError("Probabilities need one final measurement for each classical bit.")
        last = self._last_stage(circuit, measure=False)
        last.save_probabilities(sources)
        return np.asarray(simulate(self._simulator(), last, shots=1).data()["probabilities"])

    def _sample(
        self, circuit: QuantumCircuit, shots: int, rng: np.random.Generator
    ) -> tuple[Measured, str]:
        if not circuit.num_clbits:
            return {}, GATE_BY_GATE
        last, seed = self._last_stage(circuit, measure=True), int(rng.integers(1 << 31))
        result = simulate(self._simulator(), last, shots=shots, seed_simulator=seed, memory=True)
        memory = result.data().get("memory", ["0x0"] * shots)
        bits = BitArray.from_samples(memory, circuit.num_clbits)
        places = {bit: index for index, bit in enumerate(circuit.clbits)}
        measured = {
            register.name: bits.slice_bits([places[bit] for bit in register]).array
            for register in circuit.cregs
        }
        return measured, GATE_BY_GATE

    def _simulator(self) -> AerSimulator:
        self.simulator = self.simulator or default_simulator()
        return self.simulator

    def _last_stage(self, circuit: QuantumCircuit, *, measure: bool) -> QuantumCircuit:
        """Run all stages but the last, and return that one, set to start where they ended."""
        self.check(circuit)
        simulator = self._simulator()
        steps, sources = split_measurements(circuit)
        if sources is None:
            return _in_cx_and_u(circuit)
        state: NDArray = np.ones(1)
        active: list[int] = []
        *early, (_, final) = _stages(steps)
        for qubits, stage in early:
            part = _continued(state, active, qubits, stage)
            part.save_statevector()
            state, active = simulate(simulator, part, shots=1).get_statevector().data, qubits
        last = _continued(state, active, list(range(circuit.num_qubits)), final)
        if measure:
            last.add_bits(circuit.clbits)
            for clbit, qubit in enumerate(sources):
                if qubit != UNMEASURED:
                    last.measure(qubit, clbit)
        return last


def _stages(steps: list[Step]) -> Iterator[tuple[list[int], list[Step]]]:
    """Runs of steps, each with all the qubits reached so far. Small ones are not worth a run."""
    active: set[int] = set()
    stage: list[Step] = []
    for step in steps:
        grown = active.union(step.qubits)
        if stage and len(grown) > max(len(active), _FEW_QUBITS):
            yield sorted(active), stage
            stage = []
        active = grown
        stage.append(step)
    yield sorted(active), stage


def _continued(
    state: NDArray, before: list[int], qubits: list[int], steps: list[Step]
) -> QuantumCircuit:
    """`steps` on `qubits`, of which those `before` start in `state` and the others as 0."""
    circuit = QuantumCircuit(len(qubits))
    for step in steps:
        circuit.append(step.gate, [qubits.index(qubit) for qubit in step.qubits], copy=False)
    if not before:
        return _in_cx_and_u(circuit)
    widened = np.zeros((2,) * len(qubits), dtype=complex)
    where = tuple(slice(None) if qubit in before else 0 for qubit in reversed(qubits))
    widened[where] = state.reshape((2,) * len(before)) / np.linalg.norm(state)
    start = QuantumCircuit(len(qubits))
    start.set_statevector(widened.ravel())
    start.compose(_in_cx_and_u(circuit), inplace=True, copy=False)
    return start


def _in_cx_and_u(circuit: QuantumCircuit) -> QuantumCircuit:
    # Higher levels drop small rotations, which a long Fourier transform needs.
    return transpile(
        lower(circuit), basis_gates=["cx", "u"], optimization_level=1, qubits_initially_zero=False
    )
