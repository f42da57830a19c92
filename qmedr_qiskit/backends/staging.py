"""Taking a circuit through Aer in stages, each on only the qubits that it has reached."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UnitaryGate

from qmedr_qiskit.backends.fusion import Fused, Fusion, Work
from qmedr_qiskit.backends.simulator import simulate
from qmedr_qiskit.gates.base import LazyGate, Step
from qmedr_qiskit.gates.cost import gates_cost
from qmedr_qiskit.gates.lowering import lower

if TYPE_CHECKING:
    from qiskit_aer import AerSimulator

_FEW_QUBITS = 14
_WORTH_KEEPING = 3e7  # in updates: a state that took some 50 ms to reach
_MAX_KEPT_QUBITS = 20
_KEPT_STATES = 8
_MATRIX_BYTES = 1 << 27  # Aer copies every matrix of a circuit, several times over


class _State(NamedTuple):
    """The amplitudes of some qubits. All others hold 0."""

    amplitudes: NDArray
    qubits: list[int]


class Staging:
    """Runs steps on `simulator`, and keeps the states after the last few long beginnings."""

    def __init__(self, simulator: AerSimulator, *, fusion: bool) -> None:
        self.simulator, self._noiseless = simulator, simulator.options.noise_model is None
        self._fusing, self._fusion = fusion and self._noiseless, Fusion()
        self._reached: OrderedDict[Hashable, _State] = OrderedDict()

    def work(self, steps: list[Step]) -> Work:
        """What all the stages take."""
        works = [self._work(stage, len(active)) for active, stage in self._stages(steps)]
        return Work(sum(work.gates for work in works), sum(work.updates for work in works))

    def last_part(self, steps: list[Step], width: int) -> tuple[QuantumCircuit, bool]:
        """Run all but the end. Return the end, set to start there, and whether any was fused."""
        state, done, fused = _State(np.ones(1), []), list[Step](), False
        *early, (_, final) = (part for stage in self._stages(steps) for part in self._parts(*stage))
        for qubits, part in early:
            done += part
            fused |= self._work(part, len(qubits)).fused
            state = self._after(done, state, qubits, part)
        fused |= self._work(final, width).fused
        return self._continued(state, list(range(width)), final), fused

    def _stages(self, steps: list[Step]) -> list[tuple[list[int], list[Step]]]:
        """Under noise there is one stage, as each shot must meet errors of its own throughout."""
        stages = list(_growing(steps))
        return stages if self._noiseless else [(stages[-1][0], steps)]

    def _work(self, steps: Sequence[Step], width: int) -> Work:
        if self._fusing:
            return self._fusion.work(steps, width)
        gates = gates_cost((step.gate, 1) for step in steps)["depth"]
        return Work(gates, gates << width)

    def _parts(
        self, qubits: list[int], steps: list[Step]
    ) -> Iterator[tuple[list[int], list[Step]]]:
        """A stage, cut after each step whose state is worth keeping."""
        start = 0
        if self._noiseless and len(qubits) <= _MAX_KEPT_QUBITS:
            for stop, step in enumerate(steps, 1):
                lazy = isinstance(step.gate, LazyGate)
                if lazy and self._work([step], len(qubits)).time >= _WORTH_KEEPING:
                    yield qubits, steps[start:stop]
                    start = stop
        yield qubits, steps[start:]

    def _after(
        self, done: list[Step], state: _State, qubits: list[int], part: list[Step]
    ) -> _State:
        """The state after `done`, of which all but the last `part` has led to `state`."""
        if not part:
            return state
        key = _identity(done, qubits)
        if key is not None and key in self._reached:
            self._reached.move_to_end(key)
            return self._reached[key]
        state = self._final_state(self._continued(state, qubits, part), qubits)
        if key is not None and len(qubits) <= _MAX_KEPT_QUBITS and self._noiseless:
            self._reached[key] = state
            if len(self._reached) > _KEPT_STATES:
                self._reached.popitem(last=False)
        return state

    def _final_state(self, circuit: QuantumCircuit, qubits: list[int]) -> _State:
        circuit.save_statevector()
        return _State(simulate(self.simulator, circuit, shots=1).get_statevector().data, qubits)

    def _continued(self, state: _State, qubits: list[int], steps: list[Step]) -> QuantumCircuit:
        """A circuit on `qubits` that ends in `state` after `steps`. Aer may have run its start."""
        steps = [step._replace(qubits=[qubits.index(q) for q in step.qubits]) for step in steps]
        circuit = _starting_in(state, qubits)
        if not self._work(steps, len(qubits)).fused:
            circuit.compose(in_cx_and_u(_circuit_of(steps, len(qubits))), inplace=True, copy=False)
            return circuit
        held = 0
        for item in self._fusion.applied(steps, len(qubits)):
            if not isinstance(item, Fused):
                _append_unrolled(circuit, item)
                continue
            if held > _MATRIX_BYTES:
                circuit, held = _starting_in(self._final_state(circuit, qubits), qubits), 0
            gate = UnitaryGate(item.matrix, check_input=False)
            circuit.append(gate, list(item.qubits), copy=False)
            held += gate.params[0].nbytes
        return circuit


def _growing(steps: list[Step]) -> Iterator[tuple[list[int], list[Step]]]:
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


def _identity(steps: list[Step], qubits: list[int]) -> Hashable | None:
    """What equal beginnings of circuits share. None if a gate does not say what it is equal to."""
    parts: list[Hashable] = [tuple(qubits)]
    for gate, targets, _ in steps:
        if isinstance(gate, LazyGate):
            parts.append((gate, *targets))
        elif not gate.mutable:  # one of Qiskit's gates without parameters
            parts.append((gate.name, *targets))
        else:
            return None
    return tuple(parts)


def _starting_in(state: _State, qubits: list[int]) -> QuantumCircuit:
    circuit = QuantumCircuit(len(qubits))
    if state.qubits:
        widened = np.zeros((2,) * len(qubits), dtype=complex)
        where = tuple(slice(None) if qubit in state.qubits else 0 for qubit in reversed(qubits))
        widened[where] = state.amplitudes.reshape((2,) * len(state.qubits))
        widened /= np.linalg.norm(state.amplitudes)
        circuit.set_statevector(widened.ravel())
    return circuit


def _circuit_of(steps: Sequence[Step], width: int) -> QuantumCircuit:
    circuit = QuantumCircuit(width)
    for step in steps:
        circuit.append(step.gate, list(step.qubits), copy=False)
    return circuit


def _append_unrolled(circuit: QuantumCircuit, step: Step) -> None:
    """Add a step as gates that Aer has. The transpiler would copy every fused matrix."""
    body = lower(_circuit_of([step], circuit.num_qubits))
    if {"rccx", "global_phase"} & body.count_ops().keys():
        body = body.decompose(["rccx", "global_phase"])
    circuit.compose(body, inplace=True, copy=False)


def in_cx_and_u(circuit: QuantumCircuit) -> QuantumCircuit:
    """The circuit, unrolled and transpiled."""
    # Higher levels drop small rotations, which a long Fourier transform needs.
    return transpile(
        lower(circuit), basis_gates=["cx", "u"], optimization_level=1, qubits_initially_zero=False
    )
