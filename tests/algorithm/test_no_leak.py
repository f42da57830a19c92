"""Every result comes from the circuits: spoil them in the sampler, and every result must move."""

import copy
from functools import cache

import numpy as np
import pytest
from qiskit.primitives import BaseSamplerV2

from qmedr_qiskit import MEDR, QMEDR
from qmedr_qiskit.backends import EmulatorSampler, GateSampler
from qmedr_qiskit.gates import NormOracle, RowOracle
from qmedr_qiskit.gates.base import LazyGate, Step
from qmedr_qiskit.gates.structure import parameters
from qmedr_qiskit.recipes import RECIPES

X = np.random.default_rng(3).normal(size=(8, 4)) * [1, 0.1, 0.1, 0.1]
X[:, 0] += np.repeat([-3, 3], 4)
PRECISION = 0.02
RESULTS = ("eigenvalues_", "components_", "embedding_")


class Spoiling(BaseSamplerV2):
    """Runs each circuit with other rows in the oracles of S2, and so for another matrix.

    The shallow recipe has no oracles, so its evolutions run backwards. X's oracle is left alone:
    Y then moves only if the components' states do.
    """

    def __init__(self, sampler):
        self.sampler, self.done = sampler, {}

    def run(self, pubs, *, shots=None):
        return self.sampler.run([(self.circuit(c), None, n) for c, _, n in pubs])

    def circuit(self, circuit):
        spoiled = circuit.copy_empty_like()
        for item in circuit.data:
            spoiled.append(self.spoiled(item.operation), item.qubits, item.clbits, copy=False)
        return spoiled

    def spoiled(self, value, inside=False):
        if isinstance(value, Step):
            return value._replace(gate=self.spoiled(value.gate, inside))
        if type(value) in (tuple, list):
            return type(value)(self.spoiled(member, inside) for member in value)
        if not isinstance(value, LazyGate):
            return value
        if value.label.startswith("c-exp(iH"):
            return value.inverse()
        inside = inside or value.label.startswith("exp(-S2")
        if (id(value), inside) not in self.done:
            twin = copy.copy(value)
            for name, member in parameters(value).items():
                vars(twin)[name] = self.spoiled(member, inside)
            if isinstance(value, NormOracle) and inside:
                twin.angles = tuple(np.full(table.shape, np.pi / 2) for table in value.angles)
            if isinstance(value, RowOracle) and inside:
                turns = np.arange(len(value.angles[0]))[:, None] % 4
                twin.angles = tuple(0 * table + 0.5 + turns for table in value.angles)
            self.done[id(value), inside] = value, twin
        return self.done[id(value), inside][1]


def fitted(recipe, spoil):
    sampler = (GateSampler if RECIPES[recipe].error_bars else EmulatorSampler)(seed=0)
    backend = Spoiling(sampler) if spoil else sampler
    options = {"n_neighbors": 2, "precision": PRECISION, "random_state": 0}
    return QMEDR("elpp", 1, recipe=recipe, backend=backend, **options).fit(X)


def unmoved(honest, spoiled):
    """The results that differ by no more than two honest runs may."""
    units = (1, 1, np.linalg.norm(X - X.mean(axis=0), axis=1).max())
    return [
        name
        for name, unit in zip(RESULTS, units, strict=True)
        if np.abs(getattr(honest, name) - getattr(spoiled, name)).max() <= 2 * PRECISION * unit
    ]


honest = cache(lambda recipe: fitted(recipe, spoil=False))


@pytest.mark.parametrize("recipe", RECIPES)
def test_spoiled_circuits_move_every_result(recipe):
    assert unmoved(honest(recipe), fitted(recipe, spoil=True)) == []


@pytest.mark.parametrize("name", RESULTS)
def test_the_check_sees_a_planted_leak(name, monkeypatch):
    reference, store = honest("default"), QMEDR._store

    def leaking(self, *arguments):
        store(self, *arguments)
        setattr(self, name, getattr(MEDR("elpp", 1, n_neighbors=2).fit(X), name))

    monkeypatch.setattr(QMEDR, "_store", leaking)
    assert unmoved(reference, fitted("default", spoil=True)) == [name]
