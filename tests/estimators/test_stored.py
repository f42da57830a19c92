"""Estimators pickled by a release open in every later one.

`stored/format-1.pickle.gz` holds the dict of `fitted()`. Never regenerate it: when a class that it
names must change, migrate in `__setstate__`, raise `PICKLE_VERSION`, and add a file beside it.
"""

import gzip
import pickle
from pathlib import Path

import numpy as np
import pytest

from qmedr_qiskit import MEDR, QMEDR
from qmedr_qiskit.estimators import base
from qmedr_qiskit.resources import count

X = np.array([[4, 1, 0], [3, 2, 1], [1, 5, 0], [0, 4, 2], [2, 0, 3], [6, 3, 1]], dtype=float)
STORED = Path(__file__).parent / "stored"


def fitted():
    options = {"n_neighbors": 2, "precision": 0.05, "backend": "emulator", "random_state": 0}
    return {
        "exact": MEDR(n_neighbors=2).fit(X),
        **{name: QMEDR(recipe=name, **options).fit(X) for name in ("default", "paper", "shallow")},
    }


@pytest.fixture(scope="module", params=sorted(STORED.glob("*.gz")), ids=lambda path: path.name)
def stored(request):
    return pickle.loads(gzip.decompress(request.param.read_bytes()))


def test_the_current_format_is_stored():
    assert (STORED / f"format-{base.PICKLE_VERSION}.pickle.gz").is_file()


def test_they_still_transform(stored):
    for estimator in stored.values():
        np.testing.assert_allclose(estimator.transform(X), estimator.embedding_, atol=0.2)
    exact = MEDR(n_neighbors=2).fit_transform(X)
    np.testing.assert_allclose(stored["default"].transform(X), exact, atol=0.2)


@pytest.mark.parametrize("recipe", ["default", "paper", "shallow"])
def test_they_keep_their_reports_and_circuits(stored, recipe):
    q = stored[recipe]
    assert recipe in repr(q.report_)
    assert 0 < count(q.circuit("digital")).two_qubit_gates < q.resources().two_qubit_gates


def test_a_stored_fit_runs_further_circuits(stored):
    Y = stored["exact"].embedding_
    np.testing.assert_allclose(stored["default"].analog_state(), Y / np.linalg.norm(Y), atol=0.05)


def test_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(base, "PICKLE_VERSION", base.PICKLE_VERSION + 1)
        pickled = pickle.dumps(MEDR())
    with pytest.raises(ValueError, match="Upgrade"):
        pickle.loads(pickled)
