"""Version 1 of the run folder, which every later release must go on reading.

Release 0.1.0 wrote each of these. If a test here fails, folders that users hold have broken too:
mend the code, and do not write them again.

- `run-v1`: EDA on two features, finished on `fake_manila`.
- `run-v1-submitted.tar.xz`: ELPP on two features, with its first job in the stand-in's queue.
- `run-v1-halfway.tar.xz`: EUDP on four features, with two jobs fetched and the last in the queue.
"""

import json
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
from qiskit import qpy
from qiskit_ibm_runtime.executor_sampler import Sampler

from qmedr_qiskit import MEDR, Run
from qmedr_qiskit.backends.ibm.folder import RunFolder

STORED = Path(__file__).with_name("run-v1")


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


def unpacked(name, path, cloud):
    """An unfinished folder, with the stand-in holding every job that the folder has sent."""
    with tarfile.open(STORED.with_name(f"{name}.tar.xz")) as archive:
        archive.extractall(path, filter="data")
    device = cloud.Service().backend(cloud.device)
    for number, round_ in enumerate(json.loads((path / "run.json").read_bytes())["run"]["rounds"]):
        with (path / f"round-{number + 1}.qpy").open("rb") as file:
            circuits = qpy.load(file)
        for job in round_["jobs"]:
            sampler = Sampler(device, {"environment": {"job_tags": [job["tag"]]}})
            sent = sampler.run([circuits[k] for k in job["circuits"]], shots=job["shots"])
            assert sent.job_id() == job["id"]
    return Run(path)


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


@pytest.mark.parametrize(
    ("name", "method", "shots"),
    [
        ("run-v1-submitted", "elpp", [1024, 2048, 1024]),
        ("run-v1-halfway", "eudp", [1024, 3072, 1024]),
    ],
)
def test_an_unfinished_one_goes_on_as_it_began_and_pays_for_no_job_twice(
    cloud, tmp_path, name, method, shots
):
    run = unpacked(name, tmp_path, cloud)
    assert run.status().jobs[-1] == (list(cloud.jobs)[-1], "done, and not yet fetched")
    fit, exact = run.resume(), MEDR(method, 1).fit(run.X)
    assert [job.program.shots for job in cloud.jobs.values()] == shots
    assert run.status().qpu_seconds == 3 * len(shots)
    assert np.all(np.abs(fit.eigenvalues_ - exact.eigenvalues_) < 3 * fit.eigenvalue_errors_)
    assert np.all(np.abs(fit.components_ - exact.components_) < 3 * fit.component_errors_)
    assert max(fit.eigenvalue_errors_.max(), fit.component_errors_.max()) < 0.02
    assert np.array_equal(Run(tmp_path).resume().embedding_, fit.embedding_)
