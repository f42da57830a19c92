"""A stand-in for IBM Quantum.

Only the HTTP client is replaced. The service, backend, batch, sampler, job, and the encoding of
programs and results are Runtime's own.
"""

import copy
import hashlib
import json
import os
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from ibm_quantum_schemas.common import CompressedTensorModel
from ibm_quantum_schemas.executor import version_2_0 as schema
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.accounts import management
from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from qiskit_ibm_runtime.fake_provider import FakeGuadalupeV2, FakeManilaV2
from qiskit_ibm_runtime.fake_provider.executor.run_quantum_program import run_quantum_program
from qiskit_ibm_runtime.options_models.simulator import SimulatorOptions
from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

from qmedr_qiskit import QMEDR, DeviceSampler, Run
from qmedr_qiskit.backends.ibm import account, patience
from qmedr_qiskit.cli import main

INSTANCE = "crn:v1:bluemix:public:quantum-computing:us-east:a/stand-in::"

# What each request returns when the service answers with nothing.
EMPTY = {"list_backends": [], "job_results": "", "jobs_get": {"jobs": [], "count": 0}} | {
    request: {}
    for request in (
        *("backend_configuration", "backend_properties", "backend_status", "cloud_usage"),
        *("program_run", "job_get", "job_metadata", "job_cancel"),
        *("create_session", "close_session", "session_details"),
    )
}


class Killed(BaseException):
    """The process dying: no `except Exception` sees it."""


class Cloud:
    """Runtime's HTTP client, with two devices behind it, which both run without noise.

    `device` has five qubits and the calibration of a real one. `wide` has sixteen, and claims to be
    a thousand times better, so that the check lets the lean recipe through.

    Attributes:
        jobs: What was submitted, by id.
        states: The state to report for a job, by id, in place of completed.
        default_state: The same for every other job.
        usage: What every job is billed.
        plan: The instance's use of its allowance.
        hook: Called with the name of each event, to fail or kill at that point.
        around: Called with the name of each request, and a function that serves it.
        broken: The qubits that the calibration calls faulty.
        pauses: The seconds that would have been slept between attempts.
    """

    _instance = INSTANCE
    device, wide = "ibm_standin", "ibm_wide"
    token = "not-a-real-api-key-0123456789"
    Killed, EMPTY = Killed, EMPTY
    _fakes = {device: FakeManilaV2(), wide: FakeGuadalupeV2()}  # noqa: RUF012
    _programs, _results = {}, {}

    def __init__(self):
        self.reset()

    def __getattribute__(self, name):
        found = super().__getattribute__(name)
        if name not in EMPTY:
            return found
        return lambda *given, **named: self.around(name, lambda: found(*given, **named))

    def reset(self):
        self.jobs, self.states, self.batches = {}, {}, {}
        self.default_state = {"status": "Completed"}
        self.hook = lambda event: None
        self.usage = {"status": "complete", "qpu_charge_time_seconds": 3}
        self.plan = {}
        self.around = lambda request, serve: serve()
        self.broken, self.pauses = set(), []
        self.sign_ins = 0

    def list_backends(self, include_mocks=False):
        return [{"name": name} for name in self._fakes]

    def backend_configuration(self, backend_name, **_):
        return self._snapshot(backend_name, "conf_filename")

    def backend_properties(self, backend_name, **_):
        found = self._snapshot(backend_name, "props_filename")
        for qubit in self.broken:
            entry = found["qubits"][qubit][0] | {"name": "operational", "unit": "", "value": 0}
            found["qubits"][qubit].append(entry)
        if backend_name == self.wide:
            for entries in (*found["qubits"], *(gate["parameters"] for gate in found["gates"])):
                for entry in entries:
                    entry["value"] *= 1e-3 if "error" in entry["name"] else 1
                    entry["value"] *= 1e3 if entry["name"] in ("T1", "T2") else 1
        return found

    def backend_status(self, backend_name):
        return self._fakes[backend_name].status().to_dict()

    def cloud_usage(self):
        return {"usage_consumed_seconds": 0} | self.plan

    def create_session(self, backend, instance, max_time, mode):
        self.batches[f"{mode}-{len(self.batches)}"] = "open"
        return {"id": list(self.batches)[-1]}

    def close_session(self, session_id):
        self.batches[session_id] = "closed"

    def session_details(self, session_id):
        accepting = self.batches[session_id] == "open"
        return {"id": session_id, "state": "active", "accepting_jobs": accepting}

    def program_run(self, program_id, backend_name, params, **options):
        self.hook("before submit")
        text = json.dumps(params)
        key = hashlib.sha256(text.encode()).hexdigest()
        if key not in self._programs:
            self._programs[key] = self._decoded(params["schema_version"], text, backend_name)
        program, qubits = self._programs[key]
        assert not qubits & self.broken
        job_id = f"job{len(self.jobs)}"
        self.jobs[job_id] = SimpleNamespace(
            program=copy.copy(program),
            qubits=qubits,
            key=key,
            seed=len(self.jobs),
            execution=params["options"],
            backend=backend_name,
            instance=self._instance,
            read=False,
            **options,
        )
        self.hook("after submit")
        return {"id": job_id, "backend": backend_name}

    def job_get(self, job_id, exclude_params=True):
        self.hook("status")
        return self._entry(job_id)

    def jobs_get(self, job_tags, **_):
        own = {key: job for key, job in self.jobs.items() if job.instance == self._instance}
        found = [key for key, job in own.items() if set(job_tags) <= set(job.job_tags)]
        return {"jobs": [self._entry(key) for key in found], "count": len(found)}

    def job_results(self, job_id):
        job = self.jobs[job_id]
        if self.state_of(job_id) != "Completed" or (job.private and job.read):
            return ""
        self.hook("result")
        job.read, key = True, (job.key, job.seed, job.program.shots)
        if key not in self._results:
            self._results[key] = self._simulated(job)
        return self._results[key]

    def job_cancel(self, job_id):
        if self.state_of(job_id) not in ("Queued", "Running"):
            raise RequestsApiError("The job has ended", 409)
        self.states[job_id] = {"status": "Cancelled"}

    def job_metadata(self, job_id):
        return {"usage": self.usage}

    def state_of(self, job_id):
        return self.states.get(job_id, self.default_state)["status"]

    def _entry(self, job_id):
        if job_id not in self.jobs or self.jobs[job_id].instance != self._instance:
            raise RequestsApiError("Not found", 404)
        state, device = self.states.get(job_id, self.default_state), self.jobs[job_id].backend
        return {"id": job_id, "backend": device, "program": {"id": "executor"}, "state": state}

    def _decoded(self, version, text, device):
        converter, used = QUANTUM_PROGRAM_PARAMS_CONVERTERS[version], set()
        program, _ = converter.decoder(converter.model.model_validate_json(text))
        for item in program.items:
            if hasattr(item, "samplex"):
                item.samplex.finalize()
            for gate in item.circuit.data:
                qubits = tuple(item.circuit.find_bit(qubit).index for qubit in gate.qubits)
                if gate.name != "barrier":
                    assert self._fakes[device].target.instruction_supported(gate.name, qubits)
                    used.update(qubits)
        return program, used

    def _simulated(self, job):
        options = SimulatorOptions(seed_simulator=job.seed << 20)
        result = run_quantum_program(AerSimulator(fusion_enable=False), job.program, options)
        return schema.QuantumProgramResultModel(
            data=[
                schema.QuantumProgramResultItemModel(
                    results={key: CompressedTensorModel.from_numpy(item[key]) for key in item},
                    metadata=schema.ItemMetadataModel(),
                )
                for item in result
            ],
            metadata=schema.MetadataModel(chunk_timing=[]),
            passthrough_data=result.passthrough_data,
            semantic_role=result._semantic_role,
        ).model_dump_json()

    def _snapshot(self, device, file):
        fake = self._fakes[device]
        snapshot = json.loads(Path(fake.dirname, getattr(fake, file)).read_text())
        return snapshot | {"backend_name": device}


@pytest.fixture(autouse=True)
def cloud(monkeypatch, tmp_path_factory):
    """Every test here signs in to the stand-in, whatever account this computer has."""
    client = Cloud()

    class Service(QiskitRuntimeService):
        def __init__(self):
            self._account = self._discover_account()
            client.sign_ins += 1
            self._channel = self._account.channel
            client._instance = os.environ["QISKIT_IBM_INSTANCE"]
            self._active_api_client, self._api_clients = client, {client._instance: client}
            self._default_instance, self._instance_auto = True, False
            self._saved_instances, self._backend_instance_groups = [], []
            self._backend_configs, self._backends_info_per_instance = {}, {}

    client.saved_accounts = tmp_path_factory.mktemp("home") / "qiskit-ibm.json"
    client.Service = Service
    monkeypatch.setattr(account, "QiskitRuntimeService", Service)
    monkeypatch.setattr(management, "_DEFAULT_ACCOUNT_CONFIG_JSON_FILE", str(client.saved_accounts))
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda s: client.pauses.append(s))
    monkeypatch.setattr(patience, "time", clock)
    client.runs = client.saved_accounts.with_name("runs")
    monkeypatch.setenv("QMEDR_RUNS", str(client.runs))
    monkeypatch.setenv("QISKIT_IBM_TOKEN", client.token)
    monkeypatch.setenv("QISKIT_IBM_INSTANCE", INSTANCE)
    for name in ("QISKIT_IBM_URL", "QISKIT_IBM_CHANNEL"):
        monkeypatch.delenv(name, raising=False)
    return client


@pytest.fixture(scope="session")
def small():
    """Two features in two classes: the least that makes an adaptive run of several jobs."""
    y = np.repeat(["a", "b"], 10)
    X = np.random.default_rng(0).normal(size=(20, 2)) + np.outer(y == "a", [3, -1])
    return X, y


@pytest.fixture
def qmedr(small, tmp_path, monkeypatch, capsys, cloud):
    """Runs a command in a folder that holds data.csv, and returns its status and its output."""
    pd.DataFrame(small[0], columns=["u", "v"]).assign(kind=small[1]).to_csv(
        tmp_path / "data.csv", index=False
    )
    monkeypatch.chdir(tmp_path)

    def run(command, *more):
        status = main([*command.split(), *more])
        out, err = capsys.readouterr()
        assert cloud.token not in out + err
        assert "crn:" not in out + err
        return status, out, err

    return run


class Case:
    """One recipe's run on the stand-in, with an unbroken one to start from and to compare with.

    Attributes:
        fit: The unbroken run's estimator.
        jobs: The ids of its jobs. `first` are those of its first round.
        seconds: Its check's estimate.
    """

    def __init__(self, recipe, data, cloud, home):
        self.recipe, self.data, self._home, self._sent = recipe, data, home, {}
        self.device = cloud.device if recipe == "shallow" else cloud.wide
        cloud.default_state = {"status": "Queued"}
        run = Run.submit(self.estimator(), *data, folder=home / "finished")
        shutil.copytree(run.folder, home / "begun")
        self.first, self._sent["begun"] = list(cloud.jobs), dict(cloud.jobs)
        cloud.default_state = {"status": "Completed"}
        self.fit, self.seconds = run.resume(), run.status().check.seconds
        self.jobs, self._sent["finished"] = list(cloud.jobs), dict(cloud.jobs)
        cloud.reset()

    def estimator(self, device=None, sampler=(), **arguments):
        plain = {"twirling": False, "dynamical_decoupling": False} | dict(sampler)
        # At 0.03 the shallow recipe's second round is two jobs, as a batch.
        precision = 0.03 if self.recipe == "shallow" else 0.05
        defaults = {
            "method": "eda",
            "recipe": self.recipe,
            "precision": precision,
            "random_state": 5,
        }
        backend = DeviceSampler(device or self.device, **plain)
        return QMEDR(n_components=1, backend=backend, **defaults | arguments)

    def restored(self, stage, cloud, path):
        """The run when it had "begun" or "finished", with its jobs back in the stand-in."""
        cloud.jobs = {key: copy.copy(job) for key, job in self._sent[stage].items()}
        return Run(shutil.copytree(self._home / stage, path))

    def assert_same(self, fit, cloud):
        """The unbroken run's very result, for the same jobs."""
        for name in ("eigenvalues_", "components_", "embedding_", "embedding_errors_"):
            assert np.array_equal(getattr(fit, name), getattr(self.fit, name))
        assert list(cloud.jobs) == self.jobs


@pytest.fixture(scope="session")
def case_of(small, tmp_path_factory):
    cases = {}

    def find(recipe, cloud):
        if recipe not in cases:
            cases[recipe] = Case(recipe, small, cloud, tmp_path_factory.mktemp(recipe))
        return cases[recipe]

    return find


@pytest.fixture(params=["shallow", "lean"])
def case(request, case_of, cloud):
    """Each recipe that a device can run."""
    return case_of(request.param, cloud)


@pytest.fixture
def shallow(case_of, cloud):
    """For what does not depend on the recipe."""
    return case_of("shallow", cloud)


@pytest.fixture
def begun(case, cloud, tmp_path):
    """A run whose first round was sent, and has been completed since."""
    return case.restored("begun", cloud, tmp_path / "run")


@pytest.fixture
def finished(case, cloud, tmp_path):
    return case.restored("finished", cloud, tmp_path / "run")


@pytest.fixture
def fail_once(cloud):
    """Makes the next request of a name raise an error, or return what is given."""

    def arm(name, outcome, *, served=False, times=1):
        left = [times]

        def around(request, serve):
            if request != name or not left[0]:
                return serve()
            left[0] -= 1
            if served:
                serve()
            if isinstance(outcome, BaseException):
                raise outcome
            return outcome

        cloud.around = around

    return arm
