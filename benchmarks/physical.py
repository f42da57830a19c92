"""Logical and physical costs of whole runs, beside the classical solver's time."""

from benchmarks import fits
from benchmarks.datasets import FACE_COMPONENTS, faces, small
from benchmarks.measuring import measured
from benchmarks.page import Section, rounded
from qmedr_qiskit import Recipe
from qmedr_qiskit.resources import Shape
from qmedr_qiskit.resources.physical import duration

ORACLES = ("rotations", "qrom", "qroam")
FEATURES = (10**3, 10**5, 10**7)
GAP = 0.01
OPERATIONS_PER_SECOND = 1e9


def run(section: Section) -> None:
    cases = ("iris", small()["iris"], 2), ("ORL", faces(section.orl)[0], FACE_COMPONENTS)
    rows, classical = [], []
    for name, data, m in cases:
        for oracles in ORACLES:
            cost = fits.emulated("elpp", m, recipe=Recipe(oracles=oracles)).fit(*data).resources()
            machine = cost.physical()
            logical = f"{cost.qubits:,}", rounded(cost.oracle_queries), rounded(cost.t_gates)
            physical = rounded(machine.qubits), machine.code_distance, duration(machine.seconds)
            rows.append([f"{name}, {oracles}", *logical, *physical])
        classical.append(f"{duration(measured(fits.exact, data, 'elpp', m).seconds)} on {name}")
    logical = "Logical qubits", "Queries", "T gates"
    section.table(["ELPP", *logical, "Physical qubits", "Code distance", "Time"], rows)
    section.say(f"`MEDR` gives the exact answer on one core in {' and '.join(classical)}.")

    header = "Physical qubits", "Whole run", "One digital state", "Classical, MN² + M³"
    section.table(["Forecast, N = 2M", *header], map(_forecast, FEATURES))


def _forecast(M: int) -> list[str]:
    N = 2 * M
    cost = fits.emulated(recipe=Recipe(oracles="qroam")).resources(Shape(N, M, GAP))
    machine, steps = cost.physical(), cost.by_step
    digital = steps["digital state"]
    once = steps["search"].t_gates + steps["anchors"].t_gates + digital.t_gates / digital.shots
    times = machine.seconds, machine.seconds * once / cost.t_gates
    classical = (M * N**2 + M**3) / OPERATIONS_PER_SECOND
    return [f"M = {rounded(M, 1)}", rounded(machine.qubits), *map(duration, (*times, classical))]
