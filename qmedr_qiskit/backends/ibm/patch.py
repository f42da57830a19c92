"""The few qubits of a device that a circuit uses, as a device of their own.

Runtime's local mode builds the noise model of the whole device for every job, which takes many
seconds at 156 qubits. Aer's model has no crosstalk, so the unused qubits change nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NoReturn, Self

from qiskit.providers import BackendV2, Options, QubitProperties
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator


def patch_simulator(backend: BackendV2, qubits: Sequence[int]) -> AerSimulator:
    """Aer with the device's gates, timing and noise on `qubits`, which it numbers from 0."""
    # Aer's gate fusion gets some runs of diagonal gates wrong (qiskit-aer 2245).
    return _Uncopied.from_backend(_Patch(backend, qubits), fusion_enable=False)


class _Uncopied(AerSimulator):
    """Local mode copies its simulator, noise model and all, for each job, only to set a seed."""

    def __deepcopy__(self, memo: object) -> Self:
        return self


class _Patch(BackendV2):
    def __init__(self, backend: BackendV2, qubits: Sequence[int]) -> None:
        super().__init__(name=backend.name, backend_version=backend.backend_version)
        whole, places = backend.target, {qubit: k for k, qubit in enumerate(qubits)}
        known = whole.qubit_properties
        self._target = Target(
            num_qubits=len(qubits),
            dt=whole.dt,
            qubit_properties=[known[qubit] if known else QubitProperties() for qubit in qubits],
            **vars(whole.timing_constraints()),
        )
        for name, everywhere in whole.items():
            operation = whole.operation_from_name(name)
            here = {
                where and tuple(places[qubit] for qubit in where): properties
                for where, properties in everywhere.items()
                if where is None or set(where) <= set(places)
            }
            if isinstance(operation, type):
                self._target.add_instruction(operation, name=name)
            elif here:
                self._target.add_instruction(operation, here, name=name)

    @property
    def target(self) -> Target:
        return self._target

    @property
    def coupling_map(self) -> CouplingMap:
        return super().coupling_map or CouplingMap()  # Aer fails on a device that has none

    @property
    def max_circuits(self) -> None:
        return None

    @classmethod
    def _default_options(cls) -> Options:
        return Options()

    def run(self, run_input: Any, **options: Any) -> NoReturn:
        raise NotImplementedError("A patch only describes qubits; `patch_simulator` runs them.")
