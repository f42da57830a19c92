"""`qmedr reduce`."""

from typing import Annotated

from typer import Option

from qmedr_qiskit.cli.hardware import DeviceOptions, Progress, Timeout, print_check
from qmedr_qiskit.cli.options import DataOptions, ProblemOptions, QuantumOptions
from qmedr_qiskit.cli.results import ResultOptions


def reduce(
    data: DataOptions,
    problem: ProblemOptions,
    quantum: QuantumOptions,
    backend: Annotated[
        str,
        Option(
            metavar="NAME", help="auto, aer, aer-gates, emulator, classical, or a device's name."
        ),
    ] = "auto",
    *,
    results: ResultOptions,
    device: DeviceOptions,
    timeout: Timeout = None,
    progress: Progress = True,
) -> None:
    """Reduce a data file to a few columns."""
    problem.check(data)
    results.check(data.file, shallow=quantum.recipe == "shallow" and backend != "classical")
    chosen = device.backend(backend, timeout)
    dataset = data.load()

    if device.dry_run:
        print_check(quantum.estimator(problem, chosen), dataset)
        return
    classical = backend == "classical"
    estimator = (
        problem.exact_estimator() if classical else quantum.estimator(problem, chosen, progress)
    )
    device.fit(estimator, dataset)
    results.deliver(estimator, dataset)
