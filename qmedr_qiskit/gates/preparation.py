"""A user's own circuit, taken as a state preparation that can be undone and repeated."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import TypeAlias

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import ControlledGate, Gate, Instruction, Qubit
from qiskit.primitives import DataBin

from qmedr_qiskit.gates.base import Chain, LazyGate, Step, global_phase
from qmedr_qiskit.gates.cost import definition_of
from qmedr_qiskit.gates.layout import BITS_SUFFIX
from qmedr_qiskit.gates.reversible import MAX_REGISTER_BITS

Register: TypeAlias = str | QuantumRegister | Sequence[int | Qubit] | None


class Preparation:
    """A circuit or gate that acts on |0>, split into one `gate` and its final measurements."""

    def __init__(self, source: QuantumCircuit | Instruction) -> None:
        if isinstance(source, Instruction):
            circuit = QuantumCircuit(source.num_qubits, source.num_clbits)
            circuit.append(source, circuit.qubits, circuit.clbits, copy=False)
        elif isinstance(source, QuantumCircuit):
            circuit = source
        else:
            raise ValueError(f"Expected a QuantumCircuit or a Gate, got {type(source).__name__}.")
        if circuit.num_parameters:
            raise ValueError(
                f"The circuit has the unbound parameter '{circuit.parameters[0]}'. "
                "Give it a value with assign_parameters."
            )
        self._empty = circuit.copy_empty_like()
        self._empty.global_phase = 0
        self._sources: dict[int, int] = {}  # for each classical bit, the qubit measured into it
        self.gate = Chain(circuit.num_qubits, self._unitary_steps(circuit), "prepare")

    def qubits(self, register: Register) -> list[int]:
        """The positions of a register's qubits, lowest bit first. None stands for all."""
        circuit = self._empty
        if isinstance(register, str):
            named = {each.name: each for each in circuit.qregs}
            if register not in named:
                raise ValueError(f"The circuit has no register {register!r}. It has {list(named)}.")
            register = named[register]
        listed = circuit.qubits if register is None else register
        if not isinstance(listed, Iterable | QuantumRegister):
            raise ValueError(f"register must be a name or a list of qubits, got {register!r}.")
        positions = [self._position(qubit) for qubit in listed]
        if not 1 <= len(set(positions)) == len(positions) <= MAX_REGISTER_BITS:
            raise ValueError(
                f"register must be 1 to {MAX_REGISTER_BITS} different qubits, got {positions}."
            )
        return positions

    def measure(self, qubits: Sequence[int]) -> None:
        """See that `qubits` are measured. If nothing is measured yet, every register will be."""
        if not self._sources:
            for register in self._empty.qregs:
                self._add_measurement(register.name, self._positions(register))
        if unread := [qubit for qubit in qubits if qubit not in self._readable()]:
            self._add_measurement("value", unread)

    def circuit(self, steps: Iterable[Step]) -> QuantumCircuit:
        """The source's registers and measurements, around `steps`."""
        circuit = self._empty.copy_empty_like()
        for step in steps:
            circuit.append(step.gate, list(step.qubits), copy=False)
        for clbit, qubit in self._sources.items():
            circuit.measure(qubit, clbit)
        return circuit

    def read(self, data: DataBin, qubits: Sequence[int]) -> list[tuple[int, dict[str, int]]]:
        """For each shot, the number in `qubits`, and that in each classical register."""
        homes = self._readable()
        names = [register.name for register in self._empty.cregs if register.size]
        columns = ([int.from_bytes(row.tobytes()) for row in data[name].array] for name in names)
        shots = [dict(zip(names, values, strict=True)) for values in zip(*columns, strict=True)]
        bits = [homes[qubit] for qubit in qubits]
        return [
            (sum((shot[name] >> bit & 1) << k for k, (name, bit) in enumerate(bits)), shot)
            for shot in shots
        ]

    def _unitary_steps(self, circuit: QuantumCircuit) -> Iterator[Step]:
        used: set[int] = set()
        for operation, qubits, clbits in _opened(circuit):
            if operation.name == "measure":
                self._sources[clbits[0]] = qubits[0]
            elif operation.name == "reset" and qubits[0] not in used:
                continue  # `initialize` begins with these, and they do nothing to |0>
            elif not isinstance(operation, Gate):
                raise ValueError(
                    f"Amplification must undo the circuit, and its '{operation.name}' cannot be "
                    "undone. Use only gates, with any measurements at the end."
                )
            elif not set(qubits).isdisjoint(self._sources.values()):
                raise ValueError(
                    f"Amplification must undo the circuit, and its '{operation.name}' acts on a "
                    "measured qubit. Move the measurements to the end."
                )
            else:
                yield Step(operation, qubits)
            used.update(qubits)

    def _position(self, qubit: object) -> int:
        circuit = self._empty
        if isinstance(qubit, Qubit) and qubit in circuit.qubits:
            return circuit.find_bit(qubit).index
        if isinstance(qubit, Integral) and 0 <= int(qubit) < circuit.num_qubits:
            return int(qubit)
        raise ValueError(f"{qubit!r} is not one of the circuit's {circuit.num_qubits} qubits.")

    def _positions(self, register: QuantumRegister | ClassicalRegister) -> list[int]:
        return [self._empty.find_bit(bit).index for bit in register]

    def _readable(self) -> dict[int, tuple[str, int]]:
        """For each qubit that a sampler reports, its classical register and its place there."""
        return {
            self._sources[clbit]: (register.name, place)
            for register in self._empty.cregs
            for place, clbit in enumerate(self._positions(register))
            if clbit in self._sources
        }

    def _add_measurement(self, name: str, qubits: Sequence[int]) -> None:
        name += BITS_SUFFIX
        while name in {register.name for register in (*self._empty.qregs, *self._empty.cregs)}:
            name += "_"
        if qubits:
            self._empty.add_register(bits := ClassicalRegister(len(qubits), name))
            self._sources.update(zip(self._positions(bits), qubits, strict=True))


def _opened(circuit: QuantumCircuit) -> Iterator[tuple[Instruction, list[int], list[int]]]:
    """The operations with their qubits and classical bits, with other libraries' boxes opened.

    Not every box inverts safely as a whole: the inverse of `StatePreparation` crashes Aer
    (qiskit 14354).
    """
    if circuit.global_phase:
        yield global_phase(float(circuit.global_phase)).gate, [], []
    for item in circuit.data:
        operation = item.operation
        qubits, clbits = (
            [circuit.find_bit(bit).index for bit in bits] for bits in (item.qubits, item.clbits)
        )
        if item.name in ("barrier", "delay"):
            continue
        if (
            item.is_standard_gate()
            or item.is_control_flow()
            or item.name in ("measure", "reset")
            or isinstance(operation, LazyGate)
            or (isinstance(operation, ControlledGate) and item.name.startswith("mcx"))
        ):
            yield operation, qubits, clbits
            continue
        for inner, inner_qubits, inner_clbits in _opened(_definition(operation)):
            yield inner, [qubits[q] for q in inner_qubits], [clbits[c] for c in inner_clbits]


def _definition(operation: Instruction) -> QuantumCircuit:
    if isinstance(operation, Instruction):
        return definition_of(operation)
    # An annotated operation or a Clifford has no definition until it is synthesised.
    alone = QuantumCircuit(operation.num_qubits)
    alone.append(operation, alone.qubits)
    return transpile(
        alone, basis_gates=["cx", "u"], optimization_level=0, qubits_initially_zero=False
    )
