"""Physical estimates, against the surface code's formulas worked by hand."""

import math
import os
import subprocess
import sys

import pytest
from qiskit import QuantumCircuit

from qmedr_qiskit.resources import ErrorModel, count
from qmedr_qiskit.resources.physical import duration, estimate

QUBITS = 88


def patches(qubits):
    """Logical qubits, with the room to route between them."""
    return 2 * qubits + math.ceil(math.sqrt(8 * qubits)) + 1


@pytest.mark.parametrize(
    ("t_gates", "model"),
    [
        (10**5, ErrorModel()),
        (10**17, ErrorModel(error_rate=1e-4)),  # past 2^64 nanoseconds
        (10**27, ErrorModel(gate_time=1.0, measurement_time=1.0, error_budget=1e-6)),
    ],
)
def test_any_count_gets_the_least_distance_and_its_time(t_gates, model):
    def failure(distance):
        return 0.03 * (model.error_rate / 0.01) ** ((distance + 1) / 2) * patches(QUBITS) * t_gates

    machine = estimate(QUBITS, t_gates, 0, model)
    d = machine.code_distance
    assert failure(d) <= model.error_budget < failure(d - 2)
    cycle = 5 * model.gate_time + model.measurement_time
    assert machine.seconds == pytest.approx(t_gates * d * cycle)
    assert machine.qubits - machine.factory_qubits == patches(QUBITS) * (2 * d**2 - 1)
    assert machine.factory_qubits > 0


def test_a_billion_logical_qubits_are_estimated_in_strips():
    machine = estimate(10**9, 10**20, 0, ErrorModel())
    assert machine.code_distance == 59  # 0.03 x 0.1^30 x 2e9 x 1e20 = 0.006
    assert 1 <= machine.qubits / (patches(10**9) * (2 * 59**2 - 1)) < 1.02


def test_a_circuit_of_clifford_gates_needs_no_factory():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    machine = count(circuit).physical()
    assert (machine.factory_qubits, machine.seconds > 0) == (0, True)
    assert "code distance" in str(machine)


def test_a_run_that_no_code_protects_is_refused_and_nothing_is_printed(capfd):
    with pytest.raises(ValueError, match="Assume a lower error rate"):
        estimate(QUBITS, 10**60, 0, ErrorModel())
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "bad",
    [{"error_rate": 0.002}, {"error_budget": math.nan}, {"gate_time": 50}, {"gate_time": "1"}],
)
def test_a_bad_model_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        ErrorModel(**bad)


def test_telemetry_is_off_before_the_qdk_is_first_imported():
    """The QDK is stopped as it begins to load, so that a failure here would send nothing."""
    program = """
import os, sys

class Stop:
    def find_spec(self, name, *_):
        if name == "qdk":
            sys.exit(os.environ.get("QDK_PYTHON_TELEMETRY", "on"))

sys.meta_path.insert(0, Stop())
from qiskit import QuantumCircuit
from qmedr_qiskit.resources import count
count(QuantumCircuit(1)).physical()
"""
    environment = {k: v for k, v in os.environ.items() if "TELEMETRY" not in k}
    result = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )
    assert result.stderr.strip() == "none"


def test_a_time_is_given_in_a_unit_that_fits():
    times = [duration(seconds) for seconds in (0.0123, 7200, 4e7, 3.2e9, 1e20)]
    assert times == ["0.012 seconds", "2 hours", "460 days", "100 years", "3.2e12 years"]
