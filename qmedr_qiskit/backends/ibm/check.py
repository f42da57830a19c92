"""The check that is made before anything is sent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from qmedr_qiskit.backends.ibm.calibration import LEAST_FIDELITY
from qmedr_qiskit.backends.ibm.errors import DeviceRefusal
from qmedr_qiskit.backends.ibm.journal import Round


@dataclass(frozen=True)
class DeviceCheck:
    """What circuits would take on a device, and whether they may be sent.

    Attributes:
        device: The device's name.
        qubits: The most that one circuit uses.
        two_qubit_gates: The most in one circuit.
        fidelity: The least chance, among the circuits, that a shot meets no error.
        rounds: How many times the run waits in the queue. This and the next three are None where
            a circuit was refused before the rest were counted.
        jobs: How many jobs are sent.
        shots: Over all circuits.
        seconds: The estimated QPU time.
        refusal: Why the circuits may not be sent, and what would fit; None if they may.
    """

    device: str
    qubits: int
    two_qubit_gates: int
    fidelity: float
    rounds: int | None = None
    jobs: int | None = None
    shots: int | None = None
    seconds: float | None = None
    refusal: str | None = None

    @classmethod
    def of(cls, device: str, rounds: Sequence[Round], refusal: str | None = None) -> DeviceCheck:
        """The totals over `rounds`."""
        jobs = [job for round_ in rounds for job in round_.jobs]
        return cls(
            device,
            max((round_.qubits for round_ in rounds), default=0),
            max((round_.two_qubit_gates for round_ in rounds), default=0),
            min((round_.fidelity for round_ in rounds), default=1.0),
            len(rounds),
            len(jobs),
            sum(job.suppression.executions(job.shots) * len(job.circuits) for job in jobs),
            sum(job.seconds for job in jobs),
            refusal,
        )

    def without_totals(self) -> DeviceCheck:
        """This check, where it stopped short of the whole."""
        return replace(self, rounds=None, jobs=None, shots=None, seconds=None)

    def enforce(self) -> None:
        """Raise `DeviceRefusal` if the circuits may not be sent."""
        if self.refusal is not None:
            raise DeviceRefusal(self.refusal)

    def rows(self) -> list[tuple[str, str]]:
        """Names and values, for printing."""
        rows = [
            ("device", self.device),
            ("qubits", f"{self.qubits} in the widest circuit"),
            ("two-qubit gates", f"{self.two_qubit_gates:,} in the longest circuit"),
            ("expected fidelity", f"{self.fidelity:.2f} at worst; {LEAST_FIDELITY} is needed"),
        ]
        if self.jobs is None:
            rows.append(("jobs, shots, QPU time", "not counted past the circuit that was refused"))
        else:
            rows += [
                ("jobs", f"{self.jobs:,}, in {self.rounds:,} round(s)"),
                ("shots", f"{self.shots:,}"),
                ("QPU time", f"about {self.seconds:,.0f} s"),
            ]
        return [*rows, ("verdict", "refused" if self.refusal else "may be sent")]

    def __repr__(self) -> str:
        lines = [f"{name:<23}{value}" for name, value in self.rows()]
        return "\n".join([*lines, self.refusal] if self.refusal else lines)


@dataclass(frozen=True)
class Caps:
    """The most that the user will spend. None is no cap."""

    jobs: int | None = None
    seconds: float | None = None

    def objection(self, spent: tuple[int, float], jobs: int, seconds: float) -> str | None:
        """Why `jobs` more jobs, of `seconds` in all, may not follow what is `spent`."""
        if self.jobs is not None and spent[0] + jobs > self.jobs:
            return (
                f"This would make {spent[0] + jobs:,} jobs, of which {spent[0]:,} have been sent, "
                f"and the cap is {self.jobs:,}. Raise --max-jobs (max_jobs), or ask for fewer "
                "components."
            )
        if self.seconds is not None and spent[1] + seconds > self.seconds:
            return (
                f"This would take about {spent[1] + seconds:,.1f} s of QPU time, of which "
                f"{spent[1]:,.1f} s have been used, and the cap is {self.seconds:g} s. Raise "
                "--max-qpu-seconds (max_qpu_seconds), or ask for a coarser precision."
            )
        return None

    def share(self, spent: tuple[int, float], part: float) -> int | None:
        """This `part` of the seconds left: where the service stops a job whose estimate was low."""
        return None if self.seconds is None else max(1, int((self.seconds - spent[1]) * part))
