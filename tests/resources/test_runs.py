"""The resources of a whole run, and how they are shown."""

import json
import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit
from sklearn.datasets import load_iris
from sklearn.exceptions import NotFittedError

from qmedr_qiskit import QMEDR
from qmedr_qiskit.backends import EmulatorSampler
from qmedr_qiskit.encodings import from_matrix
from qmedr_qiskit.resources import count

MEASURES = ("oracle_queries", "two_qubit_gates", "toffolis", "rotations", "t_gates", "depth")


class Recorder(EmulatorSampler):
    def __init__(self):
        super().__init__(seed=0)
        self.jobs = []

    def run(self, pubs, *, shots=None):
        self.jobs += [(circuit, shots) for circuit, _, shots in pubs]
        return super().run(pubs)


@pytest.fixture(scope="module")
def fit():
    return QMEDR(backend="emulator", random_state=0).fit(load_iris().data)


def test_a_run_counts_every_shot_that_the_sampler_was_given(by_definitions):
    X = np.random.default_rng(0).standard_normal((3, 4)) * [3, 1, 1, 1]
    recorder, coarse = Recorder(), {"precision": 0.5, "failure_probability": 0.2}
    q = QMEDR(n_components=1, n_neighbors=1, backend=recorder, random_state=0, **coarse).fit(X)
    spent, jobs = q.resources(rotation_error=1e-3), recorder.jobs
    assert by_definitions(jobs).items() <= spent.to_dict().items()
    assert by_definitions(jobs, qram=True).items() <= spent.with_qram.to_dict().items()
    assert (spent.circuits, spent.shots) == (len(jobs), sum(shots for _, shots in jobs))
    each = [count(circuit) for circuit, _ in jobs]
    assert spent.qubits == max(one.qubits for one in each)
    assert spent.deepest_circuit == max(one.depth for one in each)
    assert spent.with_qram.deepest_circuit >= max(one.with_qram.depth for one in each)
    assert q.resources().rotation_error * max(one.rotations for one in each) <= 1e-3


@pytest.mark.parametrize("measure", MEASURES)
def test_both_breakdowns_add_up_to_the_total(fit, measure):
    for spent in (fit.resources(), fit.resources().with_qram):
        assert getattr(spent, measure) > 0
        for parts in (spent.by_step, spent.by_gate):
            assert sum(getattr(part, measure) for part in parts.values()) == getattr(spent, measure)


def test_reading_y_takes_under_two_shots_a_value_and_less_than_as_many_digital_states(fit):
    steps, once = fit.resources().by_step, count(fit.circuit("digital"))
    assert list(steps) == ["search", "anchors", "components", "digital state"]
    last = steps["digital state"]
    assert fit.embedding_.size <= last.shots < 2 * fit.embedding_.size
    assert last.oracle_queries < last.shots * once.oracle_queries


def test_later_circuits_and_pickling_leave_the_counts_alone(fit):
    before = fit.resources().to_dict()
    fit.sample_spectrum(10)
    assert fit.resources().to_dict() == before
    assert pickle.loads(pickle.dumps(fit)).resources().to_dict() == before


def test_json_keeps_the_exact_integers():
    fine = QMEDR(backend="emulator", precision=1e-5, random_state=0)
    spent = fine.fit(load_iris().data).resources()
    stored = json.loads(json.dumps(spent.to_dict()))
    assert (stored["format"], stored["version"]) == ("qmedr-cost", 1)
    assert stored["t_gates"] == spent.t_gates > 2**53
    search = stored["with_qram"]["by_step"]["search"]
    assert search["two_qubit_gates"] == spent.with_qram.by_step["search"].two_qubit_gates
    assert search["by_gate"]["O2"]["two_qubit_gates"] == 0


def test_the_table_fits_a_terminal_and_says_what_it_assumes(fit):
    spent = fit.resources(rotation_error=1e-6)
    text = repr(spent)
    assert max(map(len, text.splitlines())) <= 80
    totals = [line.split() for line in text.splitlines() if line.startswith("total")]
    shown = [float(row[2]) for row in totals[1:]]
    assert shown == pytest.approx([spent.two_qubit_gates, spent.with_qram.two_qubit_gates], 0.005)
    for shown in (" ".join(text.split()), spent._repr_html_()):
        for words in ("QRAM emulated", "QRAM assumed", "digital state", "62 for each rotation"):
            assert words in shown


def test_a_label_stays_text():
    circuit = QuantumCircuit(2)
    circuit.append(from_matrix(np.eye(2), "<b>\x1b[2J\n"), [0, 1])
    circuit.h(0)
    assert "\x1b" not in repr(count(circuit))
    assert "&lt;b&gt;" in count(circuit)._repr_html_()


def test_an_estimator_that_is_not_fitted_says_what_to_do():
    with pytest.raises(NotFittedError, match="Fit QMEDR first, or pass a Shape"):
        QMEDR().resources()
