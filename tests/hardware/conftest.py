"""A stand-in for IBM Quantum.

Only the HTTP client is replaced. The service, backend, batch, sampler, job, and the encoding of
programs and results are Runtime's own.
"""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from ibm_quantum_schemas.common import CompressedTensorModel
from ibm_quantum_schemas.executor import version_2_0 as schema
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import QiskitRuntimeService
from qiskit_ibm_runtime.accounts import management
from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from qiskit_ibm_runtime.fake_provider.executor.run_quantum_program import run_quantum_program
from qiskit_ibm_runtime.options_models.simulator import SimulatorOptions
from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

from qmedr_qiskit.backends.ibm import account

INSTANCE = "crn:v1:bluemix:public:quantum-computing:us-east:a/stand-in::"


class Killed(BaseException):
    """The process dying: no `except Exception` sees it."""


class Cloud:
    """Runtime's HTTP client, with one noiseless five-qubit device behind it.

    Attributes:
        jobs: What was submitted, by id.
        states: The state to report for a job, by id, in place of completed.
        default_state: The same for every other job.
        usage: What every job is billed.
        plan: The instance's use of its allowance.
        hook: Called with the name of each event, to fail or kill at that point.
    """

    _instance = INSTANCE
    device = "ibm_standin"
    token = "not-a-real-api-key-0123456789"
    Killed = Killed

    def __init__(self):
        self.fake = FakeManilaV2()
        self.reset()

    def reset(self):
        self.jobs, self.states, self.batches = {}, {}, {}
        self.default_state = {"status": "Completed"}
        self.hook = lambda event: None
        self.usage = {"status": "complete", "qpu_charge_time_seconds": 3}
        self.plan = {}
        self.sign_ins = 0

    def list_backends(self, include_mocks=False):
        return [{"name": self.device}]

    def backend_configuration(self, backend_name, **_):
        return self._snapshot(self.fake.conf_filename)

    def backend_properties(self, backend_name, **_):
        return self._snapshot(self.fake.props_filename)

    def backend_status(self, backend_name):
        return self.fake.status().to_dict()

    def cloud_usage(self):
        return dict(self.plan)

    def create_session(self, backend, instance, max_time, mode):
        self.batches[f"{mode}-{len(self.batches)}"] = "open"
        return {"id": list(self.batches)[-1]}

    def close_session(self, session_id):
        self.batches[session_id] = "closed"

    def program_run(self, program_id, backend_name, params, **options):
        self.hook("before submit")
        converter = QUANTUM_PROGRAM_PARAMS_CONVERTERS[params["schema_version"]]
        program, _ = converter.decoder(converter.model.model_validate_json(json.dumps(params)))
        for item in program.items:
            if hasattr(item, "samplex"):
                item.samplex.finalize()
            for gate in item.circuit.data:
                qubits = tuple(item.circuit.find_bit(qubit).index for qubit in gate.qubits)
                assert gate.name == "barrier" or self.fake.target.instruction_supported(
                    gate.name, qubits
                )
        job_id = f"job{len(self.jobs)}"
        self.jobs[job_id] = SimpleNamespace(program=program, seed=len(self.jobs), **options)
        self.hook("after submit")
        return {"id": job_id, "backend": backend_name}

    def job_get(self, job_id, exclude_params=True):
        self.hook("status")
        if job_id not in self.jobs:
            raise RequestsApiError("Not found", 404)
        state = self.states.get(job_id, self.default_state)
        return {"id": job_id, "backend": self.device, "program": {"id": "executor"}, "state": state}

    def jobs_get(self, job_tags, **_):
        found = [key for key, job in self.jobs.items() if set(job_tags) <= set(job.job_tags)]
        return {"jobs": [self.job_get(key) for key in found], "count": len(found)}

    def job_results(self, job_id):
        if self.states.get(job_id, self.default_state)["status"] != "Completed":
            return ""
        self.hook("result")
        job = self.jobs[job_id]
        options = SimulatorOptions(seed_simulator=job.seed << 20)
        result = run_quantum_program(AerSimulator(), job.program, options)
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

    def job_cancel(self, job_id):
        self.states[job_id] = {"status": "Cancelled"}

    def job_metadata(self, job_id):
        return {"usage": self.usage}

    def _snapshot(self, name):
        snapshot = json.loads(Path(self.fake.dirname, name).read_text())
        return snapshot | {"backend_name": self.device}


@pytest.fixture(autouse=True)
def cloud(monkeypatch, tmp_path_factory):
    """Every test here signs in to the stand-in, whatever account this computer has."""
    client = Cloud()

    class Service(QiskitRuntimeService):
        def __init__(self):
            self._account = self._discover_account()
            client.sign_ins += 1
            self._channel = self._account.channel
            self._active_api_client, self._api_clients = client, {INSTANCE: client}
            self._default_instance, self._instance_auto = True, False
            self._saved_instances, self._backend_instance_groups = [], []
            self._backend_configs, self._backends_info_per_instance = {}, {}

    client.saved_accounts = tmp_path_factory.mktemp("home") / "qiskit-ibm.json"
    client.Service = Service
    monkeypatch.setattr(account, "QiskitRuntimeService", Service)
    monkeypatch.setattr(management, "_DEFAULT_ACCOUNT_CONFIG_JSON_FILE", str(client.saved_accounts))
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
