"""Version 1 of the run folder, which every later release must go on reading.

`run-v1` is a finished run on `fake_manila`. If a test here fails, folders that users hold have
broken too: mend the code, and do not write `run-v1` again.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from qmedr_qiskit import MEDR, QMEDR, DeviceSampler, Run
from qmedr_qiskit.backends.ibm.folder import RunFolder

STORED = Path(__file__).with_name("run-v1")


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


def outline(folder):
    """The keys of the index, and the names of the arrays of inputs and results."""

    def keys(value, prefix):
        if isinstance(value, list):
            return {key for member in value for key in keys(member, prefix)}
        if isinstance(value, dict):
            return {key for name in value for key in keys(value[name], f"{prefix}/{name}")}
        return {prefix}

    arrays = {f"{name}/{key}" for name in ("inputs", "result") for key in load(folder, name)}
    return keys(json.loads((folder / "run.json").read_bytes()), "") | arrays


def load(folder, name):
    with np.load(folder / f"{name}.npz", allow_pickle=False) as arrays:
        return dict(arrays)


def test_it_gives_its_recorded_result_without_a_device(stored, monkeypatch):
    monkeypatch.setattr("qmedr_qiskit.backends.ibm.device.find_device", None)
    run = Run(stored)
    fit = run.resume()
    for name, recorded in load(STORED, "result").items():
        # NumPy does not promise the same bootstrap draws from one release to the next.
        tolerance = {"rel": 0.3} if name.endswith("errors") else {"abs": 1e-6}
        assert getattr(fit, f"{name}_") == pytest.approx(recorded, **tolerance)
    assert (run.status().state, run.labels.name) == ("finished", "kind")
    assert fit.feature_names_in_.tolist() == ["u", "v"]


def test_its_stored_circuits_can_be_sent(stored):
    record = RunFolder.open(stored)
    record.jobs[-1].state = "unsent"
    record.save()
    run = Run(stored)
    fit, exact = run.resume(), MEDR("eda", 1).fit(run.X, run.labels)
    assert run.status().jobs[-1][0] != record.jobs[-1].id
    assert fit.components_ == pytest.approx(exact.components_, abs=0.05)


def test_a_new_folder_has_the_same_outline(cloud, tmp_path):
    run, path = Run(STORED), tmp_path / "new"
    device = DeviceSampler(cloud.device, twirling=False, dynamical_decoupling=False)
    estimator = QMEDR("eda", 1, recipe="shallow", backend=device, precision=0.05, random_state=5)
    Run.submit(estimator, pd.DataFrame(run.X, columns=["u", "v"]), run.labels, folder=path)
    assert outline(path) == outline(STORED)
