"""Circuits that show how often another circuit's bits are misread."""

from __future__ import annotations

from qiskit import QuantumCircuit

READOUT_OF = "readout_of"
"""The metadata key under which a calibration circuit names the circuit that it serves.

A sampler that maps circuits to a device must read both from the same physical qubits.
"""


def readout_calibration(circuit: QuantumCircuit, bit: int) -> QuantumCircuit:
    """`circuit`'s measurements alone, on qubits that all hold `bit`. Run both in one call."""
    calibration = circuit.copy_empty_like(f"{circuit.name}_reads_{bit}")
    calibration.metadata = {READOUT_OF: circuit.name}
    measurements = [item for item in circuit.data if item.name == "measure"]
    if bit:
        calibration.x([item.qubits[0] for item in measurements])
    for item in measurements:
        calibration.append(item)
    return calibration
