"""Aer with no rule: every gate acts on the state of all qubits, as it is or fused."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import UnitaryGate
from qiskit.primitives import BitArray

from qmedr_qiskit.backends.base import GATE_BY_GATE, LocalSampler, Measured
from qmedr_qiskit.backends.fusion import Fused, Fusion, Work
from qmedr_qiskit.backends.measurements import UNMEASURED, split_measurements
from qmedr_qiskit.backends.simulator import default_simulator, simulate
from qmedr_qiskit.gates.base import LazyGate, Step
from qmedr_qiskit.gates.cost import circuit_cost, gates_cost
from qmedr_qiskit.gates.lowering import lower

if TYPE_CHECKING:
    from qiskit_aer import AerSimulator

MAX_QUBITS = 28
MAX_GATES = 3_000_000
MAX_UPDATES = 10**12
"""Gates times amplitudes: about an hour on two cores."""

FUSED = "fused"

_FEW_QUBITS = 14
_WORTH_KEEPING = 3e7  # in updates: a state that took some 50 ms to reach
_MAX_KEPT_QUBITS = 20
_KEPT_STATES = 8
_MATRIX_BYTES = 1 << 27  # Aer copies every matrix of a circuit, several times over
_SHOTS_AT_ONCE = 1_000_000
_LISTED_SHOTS = 20_000  # past this, Aer's list of shots takes far longer than its counts


class _State(NamedTuple):
    """The amplitudes of some qubits. All others hold 0."""

    amplitudes: NDArray
    qubits: list[int]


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
            works = [self._work(stage, len(active)) for active, stage in _stages(steps)]
            gates, updates = sum(w.gates for w in works), sum(w.updates for w in works)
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

    @property
    def _is_noiseless(self) -> bool:
        return self.simulator is None or self.simulator.options.noise_model is None

    @cached_property
    def _fusion(self) -> Fusion:
        return Fusion()

    @cached_property
    def _reached(self) -> OrderedDict[Hashable, _State]:
        """The states after the last few long beginnings of circuits."""
        return OrderedDict()

    def __getstate__(self) -> dict[str, Any]:
        """A worker or a pickle gets no caches."""
        return {k: v for k, v in vars(self).items() if k not in ("_fusion", "_reached")}

    def _work(self, steps: Sequence[Step], width: int) -> Work:
        if self.fusion and self._is_noiseless:
            return self._fusion.work(steps, width)
        gates = gates_cost((step.gate, 1) for step in steps)["depth"]
        return Work(gates, gates << width)

    def _last_part(self, circuit: QuantumCircuit, *, measure: bool) -> tuple[QuantumCircuit, str]:
        """Run all but the end of the circuit, and return that end, set to start where it must."""
        self.check(circuit)
        self._simulator()  # importing Aer gives circuits their methods to set and save a state
        steps, sources = split_measurements(circuit)
        if sources is None:
            return _in_cx_and_u(circuit), GATE_BY_GATE
        state, done, fused = _State(np.ones(1), []), list[Step](), False
        *early, (_, final) = (part for stage in _stages(steps) for part in self._parts(*stage))
        for qubits, part in early:
            done += part
            fused |= self._work(part, len(qubits)).fused
            state = self._after(done, state, qubits, part)
        everything = list(range(circuit.num_qubits))
        fused |= self._work(final, len(everything)).fused
        last = self._continued(state, everything, final)
        if measure:
            last.add_bits(circuit.clbits)
            for clbit, qubit in enumerate(sources):
                if qubit != UNMEASURED:
                    last.measure(qubit, clbit)
        return last, FUSED if fused else GATE_BY_GATE

    def _parts(
        self, qubits: list[int], steps: list[Step]
    ) -> Iterator[tuple[list[int], list[Step]]]:
        """A stage, cut after each step whose state is worth keeping."""
        start = 0
        if self._is_noiseless and len(qubits) <= _MAX_KEPT_QUBITS:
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
        if key is not None and len(qubits) <= _MAX_KEPT_QUBITS and self._is_noiseless:
            self._reached[key] = state
            if len(self._reached) > _KEPT_STATES:
                self._reached.popitem(last=False)
        return state

    def _final_state(self, circuit: QuantumCircuit, qubits: list[int]) -> _State:
        circuit.save_statevector()
        return _State(simulate(self._simulator(), circuit, shots=1).get_statevector().data, qubits)

    def _continued(self, state: _State, qubits: list[int], steps: list[Step]) -> QuantumCircuit:
        """A circuit on `qubits` that ends in `state` after `steps`. Aer may have run its start."""
        steps = [step._replace(qubits=[qubits.index(q) for q in step.qubits]) for step in steps]
        circuit = _starting_in(state, qubits)
        if not self._work(steps, len(qubits)).fused:
            circuit.compose(_in_cx_and_u(_circuit_of(steps, len(qubits))), inplace=True, copy=False)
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


def _in_cx_and_u(circuit: QuantumCircuit) -> QuantumCircuit:
    # Higher levels drop small rotations, which a long Fourier transform needs.
    return transpile(
        lower(circuit), basis_gates=["cx", "u"], optimization_level=1, qubits_initially_zero=False
    )
