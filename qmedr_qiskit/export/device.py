"""A circuit in a device's own gates and couplings."""

from __future__ import annotations

from typing import TypeAlias

from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit import Gate
from qiskit.providers import BackendV2
from qiskit.transpiler import Target, TranspilerError

from qmedr_qiskit.estimators.samplers import names_a_device
from qmedr_qiskit.export.boxes import as_circuit
from qmedr_qiskit.export.opening import open_boxes
from qmedr_qiskit.export.size import Sizes, figure

Device: TypeAlias = str | BackendV2 | Target

MAX_TRANSPILED = 200_000


def for_device(source: QuantumCircuit | Gate, device: Device) -> QuantumCircuit:
    """Transpile a circuit for a device: a name such as `"fake_boston"`, a backend or a target.

    The result's `layout` says where each qubit starts and ends. More than 200,000 gates are
    refused before any is unrolled.
    """
    circuit, target = as_circuit(source), target_of(device)
    way_out = "Export it without a device, or use the shallow recipe."
    if target.num_qubits and circuit.num_qubits > target.num_qubits:
        raise ValueError(
            f"The circuit has {circuit.num_qubits} qubits, and the device has "
            f"{target.num_qubits}. {way_out}"
        )
    if (count := Sizes().opened(circuit, None)) > MAX_TRANSPILED:
        raise ValueError(
            f"The circuit has {figure(count)} gates, and the limit for a device is "
            f"{MAX_TRANSPILED:,}. {way_out}"
        )
    # Higher levels drop the small rotations that a long Fourier transform needs.
    manager = generate_preset_pass_manager(
        1, target=target, seed_transpiler=0, qubits_initially_zero=False
    )
    try:
        return manager.run(open_boxes(circuit, "all"))
    except TranspilerError as error:
        raise ValueError(f"The circuit cannot be transpiled for the device: {error}") from None


def target_of(device: Device) -> Target:
    """The gates and couplings of a device. An IBM device's are fetched from the account."""
    if isinstance(device, Target):
        return device
    if isinstance(device, BackendV2):
        return device.target
    if not names_a_device(device):
        raise ValueError(
            "The device must be a name such as 'fake_boston' or 'ibm_boston', a BackendV2 or a "
            f"Target, got {device!r}."
        )
    from qmedr_qiskit.backends.ibm.account import find_device  # Runtime is slow to import

    return find_device(device).target
