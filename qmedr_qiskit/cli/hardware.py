"""`qmedr submit`, `status` and `resume`, and the options that only a device takes."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from qmedr_qiskit.cli.messages import print_rows, say
from qmedr_qiskit.cli.options import DataOptions, ProblemOptions, QuantumOptions
from qmedr_qiskit.cli.results import ResultOptions

if TYPE_CHECKING:
    from qmedr_qiskit import QMEDR
    from qmedr_qiskit.cli.files import Dataset
    from qmedr_qiskit.estimators.base import BaseMEDR
    from qmedr_qiskit.hardware.runs import Run

Folder = Annotated[Path, Argument(metavar="DIR", help="The run's folder.")]
Force = Annotated[
    bool, Option("--force", help="Send circuits that are expected to return only noise.")
]
MaxJobs = Annotated[int | None, Option(metavar="N", min=0, help="The most jobs to send.")]
MaxSeconds = Annotated[float | None, Option(metavar="S", min=0, help="The most QPU time to use.")]
Timeout = Annotated[
    float | None, Option(metavar="S", min=0, help="The longest to wait for a round of jobs.")
]
Progress = Annotated[bool, Option(help="Show a progress bar in a terminal.")]


@dataclass(frozen=True)
class DeviceOptions:
    """What may be sent to a device."""

    dry_run: Annotated[
        bool, Option("--dry-run", help="Print the check for a device, and send nothing.")
    ] = False
    force: Force = False
    max_jobs: MaxJobs = None
    max_qpu_seconds: MaxSeconds = None

    def backend(self, name: str, timeout: float | None = None) -> Any:
        """The `backend` argument for `--backend name`: a sampler if the name is a device's."""
        if self == DeviceOptions() and timeout is None:
            return name
        from qmedr_qiskit.backends.ibm import DeviceSampler
        from qmedr_qiskit.estimators.samplers import names_a_device

        if not names_a_device(name):
            raise ValueError(
                "--dry-run, --force, --max-jobs, --max-qpu-seconds and --timeout are for a device, "
                f"such as --backend fake_boston, and the backend is {name!r}."
            )
        return DeviceSampler(
            name,
            force=self.force,
            max_jobs=self.max_jobs,
            max_qpu_seconds=self.max_qpu_seconds,
            timeout=timeout,
        )

    def fit(self, estimator: "BaseMEDR", dataset: "Dataset") -> None:
        """Fit on any backend, saying what goes to a device."""
        with jobs_announced():
            estimator.fit(dataset.X, dataset.labels)


def print_check(estimator: "QMEDR", dataset: "Dataset") -> None:
    """What `--dry-run` does. A run that would be refused is an error, after the check is shown."""
    check = estimator.dry_run(dataset.X, dataset.labels)
    print_rows(check.rows())
    sys.stdout.flush()
    check.enforce()
    say("Nothing was sent.")


@contextmanager
def jobs_announced() -> Iterator[None]:
    """Say each job's id as it is sent, so that none is lost with the process."""

    class Announcer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    log, announcer = logging.getLogger("qmedr_qiskit.jobs"), Announcer()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(announcer)
    try:
        yield
    finally:
        log.removeHandler(announcer)
        log.setLevel(level)


def submit(
    data: DataOptions,
    problem: ProblemOptions,
    quantum: QuantumOptions,
    backend: Annotated[
        str, Option(metavar="NAME", help="An IBM device, or a fake one such as fake_boston.")
    ],
    run: Annotated[Path, Option(metavar="DIR", help="A new folder to keep the run in.")],
    device: DeviceOptions,
    progress: Progress = True,
) -> None:
    """Start a run on a device, and keep it in a folder."""
    import pandas as pd

    from qmedr_qiskit.hardware.runs import Run

    problem.check(data)
    estimator = quantum.estimator(problem, device.backend(backend), progress)
    dataset = data.load()
    if device.dry_run:
        print_check(estimator, dataset)
        return
    labels = None if dataset.labels is None else pd.Series(dataset.labels, name=dataset.label_name)
    source = None if data.file == "-" else data.file
    with jobs_announced():
        started = Run.submit(estimator, dataset.X, labels, folder=run, source=source)
    _print_status(started)


def status(folder: Folder) -> None:
    """Show where a submitted run stands."""
    from qmedr_qiskit.hardware.runs import Run

    _print_status(Run(folder))


def resume(
    folder: Folder,
    results: ResultOptions,
    retry: Annotated[bool, Option("--retry", help="Send failed jobs again.")] = False,
    force: Force = False,
    timeout: Timeout = None,
    max_jobs: MaxJobs = None,
    max_qpu_seconds: MaxSeconds = None,
    progress: Progress = True,
) -> None:
    """Go on with a submitted run, and write its result."""
    from qmedr_qiskit.cli.files import Dataset
    from qmedr_qiskit.hardware.runs import Run

    run = Run(folder)
    results.check(run.source or "", shallow=run.recipe == "shallow")
    with jobs_announced():
        estimator = run.resume(
            timeout=timeout,
            retry=retry,
            force=force,
            max_jobs=max_jobs,
            max_qpu_seconds=max_qpu_seconds,
            progress=progress,
        )
    dataset, labels = Dataset(run.X, name=folder.resolve().name), run.labels
    if labels is not None:
        dataset = replace(dataset, labels=labels.tolist(), label_name=str(labels.name))
    results.deliver(estimator, dataset)


def _print_status(run: "Run") -> None:
    found = run.status()
    print_rows(found.rows())
    sys.stdout.flush()
    command = f"qmedr resume {run.folder}"
    next_steps = {
        "finished": f"`{command} -o OUT.csv` writes the result.",
        "failed": f"`{command} --retry` sends what failed again.",
        "waiting": f"`{command}` waits for the jobs, and goes on.",
        "ready": f"`{command}` goes on.",
    }
    say(next_steps[found.state])
