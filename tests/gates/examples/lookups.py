"""The fault-tolerant tables, with words short enough for a state vector."""

import numpy as np

from qmedr_qiskit.encodings.matrix import DataFactor
from qmedr_qiskit.encodings.qsvt import PhaseSequence
from qmedr_qiskit.gates import HadamardTest, NormLookup, NormOracle, RowOracle, TableLookup
from qmedr_qiskit.gates.gradient import Adder, PhaseGradient
from qmedr_qiskit.gates.looked_up import EntryTable, LookedUpEntries, LookedUpRotations
from qmedr_qiskit.gates.multiplexer import Multiplexer
from qmedr_qiskit.gates.qrom import TableSweep, WordSelect
from qmedr_qiskit.gates.workspace import LookupCompiler

rng = np.random.default_rng(0)
ROWS, WORDS = rng.normal(size=(3, 4)), rng.integers(4, size=10)
QROM, QROAM = LookupCompiler(0), LookupCompiler(None)


def table(size, bits=2):
    return EntryTable(TableLookup(WORDS[:size] % 2**bits, bits))


def rows(count, columns, bits):
    return RowOracle.of(ROWS[:count, :columns]).rounded(bits)


def factor():
    return DataFactor(rows(2, 2, 3), NormOracle.of([1.0, 2.0]).rounded(2), (2, 2), 1.0, "G")


EXAMPLES = {
    "phase gradient": lambda: PhaseGradient(4),
    "adder": lambda: Adder(4),
    "adder of one bit": lambda: Adder(1),
    "sweep": lambda: TableSweep([table(8)], [1]),
    "sweep of five blocks": lambda: TableSweep([table(10)], [2]),
    "sweep of two tables": lambda: TableSweep([table(3, 1), table(6, 1)], [1, 2]),
    "word select": lambda: WordSelect(4, 2),
    "O1 by QROM": lambda: LookedUpEntries(NormLookup.of(ROWS, 2), 0),
    "O2 by QROM": lambda: LookedUpRotations(rows(2, 4, 3), 3, 0),
    "O2 by QROAM": lambda: LookedUpRotations(rows(2, 4, 2), 2, None),
    "z rotations by QROM": lambda: LookedUpRotations(
        Multiplexer("z", np.pi / 2 * np.array([3.0, -1.0, 6.0])), 3, 0
    ),
    "workspace passed on": lambda: QROAM.compiled(PhaseSequence(factor(), np.ones(3))).gate,
    "controlled lookups": lambda: QROM.gate(HadamardTest(rows(2, 2, 3), rows(1, 2, 2))),
}
