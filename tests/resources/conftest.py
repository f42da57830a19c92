"""Counting the slow way, from definitions alone: no gate is asked for its cost."""

from collections import Counter

import pytest

from qmedr_qiskit.gates.base import Adjoint, Controlled

TOFFOLI_CX = {"ccx": 6, "rccx": 3}
FIXED_T = {"ccx": 7, "rccx": 4, "t": 1, "tdg": 1}
ROTATIONS = {"rx": 1, "ry": 1, "rz": 1, "p": 1, "u1": 1, "u": 3, "u2": 3, "u3": 3}
CLIFFORDS = {"cx", "x", "y", "z", "h", "s", "sdg", "sx", "sxdg"}
LEAVES = {*FIXED_T, *ROTATIONS, *CLIFFORDS, "measure", "barrier"}


def _is_oracle(gate):
    while isinstance(gate, Adjoint | Controlled):
        gate = gate.gate
    return getattr(gate, "is_oracle", False)


def _leaves(circuit, seen, qram):
    total = Counter()
    for item in circuit.data:
        if item.name in LEAVES:
            total[item.name] += 1
            continue
        gate = item.operation
        if id(gate) not in seen:  # the entry holds the gate, so its id is not used again
            query = _is_oracle(gate)
            inside = Counter() if query and qram else _leaves(gate.definition, seen, qram)
            seen[id(gate)] = gate, inside + Counter(query=query)
        total.update(seen[id(gate)][1])
    return total


@pytest.fixture
def measures():
    """The counts that go with a circuit's numbers of elementary gates, by name."""

    def of(gates):
        def weighted(weights):
            return sum(weight * gates.get(name, 0) for name, weight in weights.items())

        assert set(gates) <= {*LEAVES, "query"}
        return {
            "two_qubit_gates": weighted({"cx": 1, **TOFFOLI_CX}),
            "toffolis": weighted(dict.fromkeys(TOFFOLI_CX, 1)),
            "rotations": weighted(ROTATIONS),
            "t_gates": weighted(FIXED_T) + 32 * weighted(ROTATIONS),  # at rotation_error=1e-3
        }

    return of


@pytest.fixture
def by_definitions(measures):
    """The counts of (circuit, shots) pairs, with each distinct gate followed down once."""

    def of(jobs, *, qram=False):
        gates, seen = Counter(), {}
        for circuit, shots in jobs:
            gates.update({name: n * shots for name, n in _leaves(circuit, seen, qram).items()})
        return measures(gates) | {"oracle_queries": gates["query"]}

    return of
