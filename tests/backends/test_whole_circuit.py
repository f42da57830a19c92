"""The smallest digital circuit that is not trivial, steps 1 to 3, with nothing collapsed."""

import numpy as np
import pytest
from scipy import linalg, stats

from qmedr_qiskit import Recipe
from qmedr_qiskit.algorithm.eigenvalues.circuits import SearchCircuits
from qmedr_qiskit.algorithm.estimation import AmplitudeEstimator, amplified
from qmedr_qiskit.algorithm.matrix.exponents import Exponent
from qmedr_qiskit.algorithm.matrix.operators import ExponentialProduct
from qmedr_qiskit.algorithm.readout.digital import Registers, read_embedding, signed_layout
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.backends import AerSampler, EmulatorSampler, GateSampler
from qmedr_qiskit.encodings import gram
from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.gates import HadamardTest, Window
from qmedr_qiskit.gates.cost import circuit_cost
from qmedr_qiskit.gates.eigenfilter import EigenFilter
from qmedr_qiskit.gates.states import BasisStates
from qmedr_qiskit.gates.transformed import Transformed


def direction(angle):
    return np.array([np.cos(angle), np.sin(angle)])


X = np.array([direction(0.1), 2 / 3 * direction(2.5), direction(-0.9), direction(3.3) / 3])
G1, G2 = direction(0.2)[None], direction(1.3)[None]
S1, S2 = G1.T @ G1, G2.T @ G2
TASK = Task(DataFactor.of(X), np.linalg.norm(X, axis=1), 1.0, 2, 1.0, 1, True, 0.3, 0.05)


@pytest.fixture(scope="module")
def operator():
    assert np.abs(S1 @ S2 - S2 @ S1).max() > 0.1
    exponents = (Exponent(gram(G), 0.0, 1.0) for G in (G1, G2))
    return ExponentialProduct(*exponents, Recipe()).at(0.1)


def largest_phase(operator, sampler):
    """Step 2, by plain shots: half of them fall on the largest eigenvalue."""
    scan = SearchCircuits(TASK, operator.evolution, Window(5, 5.0))
    shots = Runner(sampler).once("spectrum", scan.layout.circuit(), 400)
    return scan.phase(np.sort(scan.flipped(shots["eigenvalue"]))[:180].mean())


def component(operator, phase, filter_bits):
    sieve = EigenFilter(operator.evolution, Window(filter_bits, 1.5), [phase], 1)
    return Transformed(Transformed(BasisStates(1, [0]), sieve), operator.form.lift)


def digital(state, norm, registers):
    return signed_layout(TASK, HadamardTest(TASK.data.rows, state), np.array([1 / norm]), registers)


def test_with_the_least_registers_every_probability_agrees(operator):
    state = component(operator, largest_phase(operator, GateSampler(seed=0)), 2)
    circuit = digital(state, 0.5, Registers(Window(3, 2.0), 2, 1)).circuit()
    unrolled = GateSampler().probabilities(circuit)
    assert np.count_nonzero(unrolled > 0.01) > len(X)
    for sampler in (AerSampler(), EmulatorSampler()):
        np.testing.assert_allclose(sampler.probabilities(circuit), unrolled, atol=1e-6)


class Recording(GateSampler):
    def run(self, pubs, *, shots=None):
        self.job = super().run([(pub[0], None, 4000) for pub in pubs])
        return self.job


@pytest.mark.slow
def test_the_whole_circuit_gives_the_embedding(operator):
    sampler = Recording(seed=0)
    meter = AmplitudeEstimator(Runner(sampler), 0.05)
    state = amplified(component(operator, largest_phase(operator, sampler), 3), 1)
    norm = meter.norms("norm", state, 1, 0.1)[0]
    registers = Registers(Window(6, 3.0), 3, 2)
    layout = digital(state, norm, registers)
    circuit = layout.circuit()
    Y = read_embedding(meter, TASK, layout)
    print(circuit.num_qubits, "qubits,", circuit_cost(circuit).two_qubit_gates, "CX; Y =", Y.T)

    expected = 4000 * AerSampler().probabilities(circuit)
    data = sampler.job.result()[0].data
    outcomes = data.sample_bits.array[:, 0] + (data.value_bits.array[:, 0].astype(int) << 2)
    counts = np.bincount(outcomes, minlength=len(expected))
    assert stats.binom.cdf(counts, 4000, expected / 4000).min() > 1e-5
    assert stats.binom.sf(counts - 1, 4000, expected / 4000).min() > 1e-5

    values, vectors = linalg.eig(linalg.expm(-S2) @ linalg.expm(S1))
    v = vectors[:, values.real.argmax()].real
    exact = X @ v * np.sign(v[0])
    # Half a step of the overlap register, and one bin of the angle.
    resolution = (1 / 6 + registers.window.bin_width / norm) * np.linalg.norm(X, axis=1)
    print("exact", exact, "resolution", resolution)
    assert (np.abs(Y[:, 0] - exact) <= resolution).all()
    assert (np.abs(exact) > resolution).sum() >= 3
    assert exact.min() < 0 < exact.max()
