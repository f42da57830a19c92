"""The three stages on registers so coarse that they can be unrolled."""

import numpy as np
from qiskit import QuantumCircuit

from benchmarks.datasets import gaussian
from qmedr_qiskit.algorithm.eigenvalues.circuits import SearchCircuits
from qmedr_qiskit.algorithm.readout.analog import Analog
from qmedr_qiskit.algorithm.readout.digital import Registers, signed_layout
from qmedr_qiskit.algorithm.task import Task
from qmedr_qiskit.encodings import exponential, gram, product, walk
from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.gates.analog import AnalogState
from qmedr_qiskit.gates.eigenfilter import EigenFilter
from qmedr_qiskit.gates.inner_products import HadamardTest
from qmedr_qiskit.gates.oracles import RowOracle
from qmedr_qiskit.gates.states import BasisStates
from qmedr_qiskit.gates.transformed import Transformed
from qmedr_qiskit.signal.windows import Window


def coarse_stages() -> dict[str, QuantumCircuit]:
    """Circuits for 4 x 2 data and two components, with clocks of three qubits."""
    X = gaussian(4, 2).X
    X /= np.linalg.norm(X)
    lift = exponential(gram(X), -0.5, 0.02, bounds=(0, 1))
    growth = exponential(gram(np.diff(X, axis=0) / 2), 0.5, 0.02, bounds=(0, 1))
    evolution, window = walk(gram(product(growth, lift))), Window(3, 2.0)
    task = Task(DataFactor.of(X), np.linalg.norm(X, axis=1), 1.0, 2, 0.1, 2, False, 0.3, 0.1)
    circuits = SearchCircuits(task, evolution, window)
    sieve = EigenFilter(evolution, window, [1.0, 2.0], task.num_system)
    components = Transformed(Transformed(BasisStates(1, [0, 1]), sieve), lift)
    test = HadamardTest(task.data.rows, components)
    rows, bands = Transformed(task.data.rows, lift), [(0, 2), (2, 4)]
    analog = AnalogState(
        task.data.norms, rows, evolution, window, bands, RowOracle.of(X[:2]), np.array([1, 0.5])
    )
    return {
        "spectrum": circuits.layout.circuit(),
        "search": circuits.amplifying(1, 3, rounds=2),
        "digital": signed_layout(task, test, np.ones(2), Registers(window, 3, 2)).circuit(),
        "analog": Analog(analog, rounds=1).layout().circuit(),
    }
