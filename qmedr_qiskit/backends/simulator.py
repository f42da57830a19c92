"""Calling Aer."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qiskit import QuantumCircuit

if TYPE_CHECKING:
    from qiskit.result import Result
    from qiskit_aer import AerSimulator


def default_simulator() -> AerSimulator:
    """Aer's exact simulator."""
    from qiskit_aer import AerSimulator  # slow to import, and the emulator seldom needs it

    return AerSimulator(method="statevector")


def simulate(simulator: AerSimulator, circuit: QuantumCircuit, **options: Any) -> Result:
    """Run one circuit as it is, and raise where Aer would only mark it as failed."""
    # Fusion gives a wrong state on some diagonal gates between X gates (qiskit-aer 2245).
    result = simulator.run(circuit, fusion_enable=False, **options).result()
    if not result.success:
        raise ValueError(f"Aer could not run the circuit: {result.status}")
    return result
