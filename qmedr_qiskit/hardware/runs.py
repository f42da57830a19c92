"""Runs on a device that outlive the process."""

from __future__ import annotations

import os
import secrets
from contextlib import suppress
from copy import copy
from dataclasses import asdict, dataclass
from importlib.metadata import version
from numbers import Integral
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qmedr_qiskit import __version__
from qmedr_qiskit.backends.ibm import DeviceCheck, DeviceError, DeviceSampler, JobPending
from qmedr_qiskit.backends.ibm.device import Device
from qmedr_qiskit.backends.ibm.dispatch import Dispatch
from qmedr_qiskit.backends.ibm.folder import RunFolder, is_vacant, locked
from qmedr_qiskit.backends.ibm.journal import Job, Journal
from qmedr_qiskit.estimators.devices import require_device
from qmedr_qiskit.estimators.progress import ProgressCallback
from qmedr_qiskit.estimators.qmedr import ERROR_BARS, QMEDR
from qmedr_qiskit.hardware import run_inputs

_INPUTS, _RESULT = "inputs.npz", "result.npz"
_FITTED = ("eigenvalues_", "components_", "embedding_", "mean_", *ERROR_BARS)


@dataclass(frozen=True)
class RunStatus:
    """Where a run stands.

    Attributes:
        state: `"finished"`; `"failed"` if a job has; `"waiting"` while the service has a job that
            has not ended; otherwise `"ready"` to be resumed.
        device: The device's name.
        jobs: Each job's id, which is empty if it has none yet, and a few words on it.
        qpu_seconds: Spent so far. It is an estimate for jobs that the service has not billed.
        check: The check that was made before the first job.
    """

    state: str
    device: str
    jobs: list[tuple[str, str]]
    qpu_seconds: float
    check: DeviceCheck

    def rows(self) -> list[tuple[str, str]]:
        """Names and values, for printing."""
        return [
            ("state", self.state),
            ("device", self.device),
            ("jobs", f"{len(self.jobs)} of about {self.check.jobs}"),
            ("QPU time", f"{self.qpu_seconds:,.0f} s of about {self.check.seconds:,.0f} s"),
            *((f"job {k + 1}", " ".join(job).strip()) for k, job in enumerate(self.jobs)),
        ]

    def __str__(self) -> str:
        return "\n".join(f"{name:<10}{value}" for name, value in self.rows())


class Run:
    """A fit on a device, kept in a folder. Each job's id and result is written once it is known.

    `Run(folder)` opens one that `Run.submit` or `qmedr submit` began. A damaged folder raises
    `ValueError`, and is left as it is.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self._header = self._open().header
        self._device = Device(self._header["device"])

    @classmethod
    def submit(
        cls,
        estimator: QMEDR,
        X: ArrayLike,
        y: ArrayLike | None = None,
        *,
        folder: str | os.PathLike[str],
        source: str | os.PathLike[str] | None = None,
    ) -> Self:
        """Check the whole run, record its inputs in `folder`, and send its first jobs.

        It does not wait for a real device; a simulated one runs to the end. If `folder` already
        holds this very run, it is taken up where it stopped. `estimator` itself is not fitted.
        `source` is the file that X came from, which `qmedr resume` then refuses to write over.
        """
        path, sampler = Path(folder), require_device(estimator.backend)
        seed = estimator.random_state
        if seed is not None and not isinstance(seed, Integral):
            raise ValueError(f"A run's random_state must be None or a whole number, got {seed!r}.")
        header: dict[str, Any] = {
            "device": sampler.name,
            "arguments": run_inputs.stored_arguments(estimator),
            "seed": None if seed is None else int(seed),
            "sampler": sampler.options,
        }
        if source is not None:
            header["source"] = str(Path(source).resolve())
        if is_vacant(path):
            header["seed"] = secrets.randbits(32) if seed is None else header["seed"]
            seeded = copy(estimator).set_params(backend=sampler, random_state=header["seed"])
            _create(path, header, seeded.dry_run(X, y), run_inputs.stored_data(X, y))
        else:
            _refuse_other_inputs(RunFolder.open(path), header, run_inputs.stored_data(X, y))

        run = cls(path)
        run._device = sampler.device
        with suppress(JobPending):
            run.resume(
                timeout=0,
                force=sampler.force,
                max_jobs=sampler.caps.jobs,
                max_qpu_seconds=sampler.caps.seconds,
                progress=estimator.progress,
            )
        return run

    @property
    def labels(self) -> pd.Series | None:
        """The samples' labels as text, if there were any."""
        inputs = self._open().arrays(_INPUTS)
        if "labels" not in inputs:
            return None
        return pd.Series(inputs["labels"].tolist(), name=str(inputs["label_name"]), dtype=object)

    @property
    def X(self) -> np.ndarray:
        """The samples."""
        return self._open().arrays(_INPUTS)["X"]

    @property
    def source(self) -> str | None:
        """The path of the file that the samples came from, if it was given."""
        return self._header.get("source")

    @property
    def recipe(self) -> Any:
        """The estimator's `recipe`."""
        return run_inputs.restored_estimator(self._header["arguments"]).recipe

    def status(self) -> RunStatus:
        """Read the folder, and ask the service about jobs that are out. Nothing is changed."""
        record = self._open()
        stories = [self._story(job) for job in record.jobs]
        states = {state for state, _ in stories} | ({"finished"} if _RESULT in record else set())
        return RunStatus(
            next((s for s in ("finished", "failed", "waiting") if s in states), "ready"),
            self._device.name,
            [(job.id, words) for job, (_, words) in zip(record.jobs, stories, strict=True)],
            record.spent()[1],
            DeviceCheck(**record.header["check"]),
        )

    def resume(
        self,
        *,
        timeout: float | None = None,
        retry: bool = False,
        force: bool = False,
        max_jobs: int | None = None,
        max_qpu_seconds: float | None = None,
        backend: Any = None,
        progress: bool | ProgressCallback | None = None,
    ) -> QMEDR:
        """Replay the recorded results, go on from there, and return the fitted estimator.

        A finished run needs no account and no network.

        Args:
            timeout: Raise `JobPending` after waiting this many seconds for a round of jobs.
            retry: Send the circuits of failed jobs again. Without it they raise `JobFailed`.
            force: From here on, send circuits even if they are expected to return only noise.
            max_jobs: A new cap for the whole run, in place of the recorded one.
            max_qpu_seconds: The same for QPU time.
            backend: The run's backend, where it cannot be found by its name.
            progress: As for `QMEDR`.
        """
        device = self._device if backend is None else require_device(backend).device
        if device.name != self._device.name:
            raise ValueError(
                f"The run in {self.folder} is on {self._device.name}, not on {device.name}."
            )
        with locked(self.folder):
            record = self._open()
            new = {"force": force or None, "max_jobs": max_jobs, "max_qpu_seconds": max_qpu_seconds}
            options = record.header["sampler"] | {k: v for k, v in new.items() if v is not None}
            sampler = DeviceSampler(device.name, timeout=timeout, **options)
            sampler.device, sampler.journal = device, record
            record.header["sampler"] = sampler.options
            if retry and record.rounds:  # only the last round can be unfinished
                Dispatch(record, len(record.rounds) - 1, device.connect).retry()

            estimator = run_inputs.restored_estimator(
                record.header["arguments"],
                backend=sampler,
                random_state=record.header["seed"],
                progress=progress,
            )
            estimator.fit(*run_inputs.restored_data(record.arrays(_INPUTS)))
            if _RESULT not in record:
                fitted = {k[:-1]: v for k, v in vars(estimator).items() if k in _FITTED}
                record.write_arrays(_RESULT, fitted)
                record.save()
        # Whatever the estimator runs from here on must not be written to this folder.
        sampler.journal, sampler.timeout = Journal(), None
        return estimator

    def __repr__(self) -> str:
        return f"Run({str(self.folder)!r})"

    def _open(self) -> RunFolder:
        return RunFolder.open(self.folder)

    def _story(self, job: Job) -> tuple[str, str]:
        """What a job makes of the run's state, and how to say it."""
        if job.state == "done":
            return "ready", "done"
        if job.state == "failed":
            return "failed", job.reason
        if job.state == "unsent":
            return "ready", "not sent yet"
        try:
            channel = self._device.connect()
            job_id = channel.recover(job)
            status = None if job_id is None else channel.status(job_id)
        except (DeviceError, ValueError) as error:
            return "waiting", f"was sent; its status is not known. {error}"
        known = {
            None: ("ready", "has no result yet, and no service holds it"),
            "DONE": ("ready", "done, and not yet fetched"),
            "ERROR": ("failed", "failed"),
            "CANCELLED": ("failed", "was cancelled"),
        }
        return known.get(status, ("waiting", str(status).lower()))


def _create(
    path: Path, header: dict[str, Any], check: DeviceCheck, inputs: dict[str, np.ndarray]
) -> None:
    check.enforce()
    versions = {name: version(name) for name in ("qiskit", "qiskit-ibm-runtime", "numpy")}
    header = header | {"check": asdict(check), "versions": {"qmedr-qiskit": __version__} | versions}
    path.mkdir(parents=True, exist_ok=True)
    with locked(path):
        if not is_vacant(path):
            raise ValueError(f"Something else was written to {path} while the run was checked.")
        RunFolder.create(path, header, inputs)


def _settings(header: dict[str, Any]) -> dict[str, Any]:
    """What two runs must share to be the same run. Their caps and `force` may differ."""
    sampler = header["sampler"]
    return {
        **header["arguments"],
        **{name: sampler[name] for name in ("dynamical_decoupling", "twirling")},
        "device": header["device"],
        "seed": header["seed"],
        "sampler's seed": sampler["seed"],
    }


def _refuse_other_inputs(
    record: RunFolder, header: dict[str, Any], inputs: dict[str, np.ndarray]
) -> None:
    old, new = _settings(record.header), _settings(header)
    if new["seed"] is None:
        new["seed"] = old["seed"]
    changes = [
        f"{key} is {old.get(key)!r}, not {new[key]!r}" for key in new if old.get(key) != new[key]
    ]
    stored = record.arrays(_INPUTS)
    for name, what in (("X", "samples"), ("labels", "labels")):
        if not np.array_equal(stored.get(name, ()), inputs.get(name, ())):
            changes.append(f"{what} differ")
    if changes:
        raise ValueError(
            f"The run folder {record.path} holds a run with other inputs: its "
            f"{'; its '.join(changes)}. It was left as it is. Use a new folder, or go on with "
            f"`qmedr resume {record.path}`."
        )
