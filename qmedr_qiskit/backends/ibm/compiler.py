"""From the algorithm's circuits to the device's own gates and couplings."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence

from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.transpiler import Target, TranspilerError

from qmedr_qiskit.backends.ibm.errors import DeviceRefusal
from qmedr_qiskit.gates.lowering import lower
from qmedr_qiskit.gates.readout import READOUT_OF


def compile_circuits(circuits: Sequence[QuantumCircuit], target: Target) -> list[QuantumCircuit]:
    """Transpile each circuit. A read-out calibration is put on the qubits that it calibrates."""
    # A fixed seed makes the check and the run see the same circuits.
    manager = generate_preset_pass_manager(2, target=target, seed_transpiler=0)
    # A device with all pairs coupled leaves circuits at their own width, and on their own qubits.
    in_place = None if target.build_coupling_map() is None else list(range(target.num_qubits))
    placer = generate_preset_pass_manager(0, target=target, initial_layout=in_place)
    served = calibrated(circuits)
    try:
        done = {k: manager.run(lower(c)) for k, c in enumerate(circuits) if k not in served}
        done |= {k: placer.run(_beside(circuits[k], done[other])) for k, other in served.items()}
    except TranspilerError as error:
        reason = error.message.rstrip(".")
        raise DeviceRefusal(f"A circuit cannot be transpiled for the device: {reason}.") from None
    for circuit in done.values():
        circuit.metadata = {}  # Runtime would send it along, and takes only plain values
    return [done[k] for k in range(len(circuits))]


def calibrated(circuits: Sequence[QuantumCircuit]) -> dict[int, int]:
    """For the position of each read-out calibration, that of the circuit which it serves."""
    positions = {circuit.name: k for k, circuit in enumerate(circuits)}
    return {
        k: positions[circuit.metadata[READOUT_OF]]
        for k, circuit in enumerate(circuits)
        if circuit.metadata.get(READOUT_OF) in positions
    }


def verify(circuit: QuantumCircuit, target: Target, qubits: Sequence[int] | None = None) -> None:
    """Refuse a gate or a coupling that the device lacks. Runtime's sampler checks neither."""
    for item in circuit.data:
        if item.name == "barrier":
            continue
        indices = (circuit.find_bit(qubit).index for qubit in item.qubits)
        where = tuple(index if qubits is None else qubits[index] for index in indices)
        if not target.instruction_supported(item.name, where):
            raise DeviceRefusal(
                f"The circuit {circuit.name} applies {item.name} to qubits {list(where)}, which "
                "the device does not support."
            )
        if item.is_control_flow():
            for block in item.operation.blocks:
                verify(block, target, where)


def used_qubits(circuit: QuantumCircuit) -> list[int]:
    """The qubits that anything but a barrier touches."""
    used = {qubit for item in circuit.data if item.name != "barrier" for qubit in item.qubits}
    return sorted(circuit.find_bit(qubit).index for qubit in used)


def two_qubit_gates(circuit: QuantumCircuit) -> int:
    """How many gates of a transpiled circuit entangle."""
    return sum(len(item.qubits) > 1 for item in circuit.data if item.name != "barrier")


def readout_digest(circuits: Sequence[QuantumCircuit]) -> str:
    """Equal for two transpilations if they read every bit from the same qubit."""
    reads = [sorted(_read_from(circuit).items()) for circuit in circuits]
    return hashlib.sha256(repr(reads).encode()).hexdigest()[:16]


def moved(circuit: QuantumCircuit, places: dict[int, int], width: int) -> QuantumCircuit:
    """`circuit` on `width` qubits, with qubit k at `places[k]`. Barriers lose the other qubits."""
    result = QuantumCircuit(width, name=circuit.name, global_phase=circuit.global_phase)
    result.add_bits(circuit.clbits)
    for register in circuit.cregs:
        result.add_register(register)
    for item in circuit.data:
        indices = [circuit.find_bit(qubit).index for qubit in item.qubits]
        if item.name != "barrier":
            result.append(item.operation, [places[k] for k in indices], item.clbits, copy=False)
        elif kept := [places[k] for k in indices if k in places]:
            result.barrier(kept)
    return result


def _beside(calibration: QuantumCircuit, served: QuantumCircuit) -> QuantumCircuit:
    wanted, found = _read_from(calibration), _read_from(served)
    return moved(calibration, {wanted[bit]: found[bit] for bit in wanted}, served.num_qubits)


def _read_from(circuit: QuantumCircuit) -> dict[int, int]:
    """For each classical bit, the qubit that is measured into it."""
    return {
        circuit.find_bit(item.clbits[0]).index: circuit.find_bit(item.qubits[0]).index
        for item in circuit.data
        if item.name == "measure"
    }
