"""`qmedr reduce`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from qmedr_qiskit.cli.messages import print_rows
from qmedr_qiskit.cli.options import DataOptions, ProblemOptions, QuantumOptions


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
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="OUT.csv", help="Write here, not to standard output."),
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="OUT.png", help="Draw the embedding: png, svg or pdf.")
    ] = None,
    compare: Annotated[
        bool, Option("--compare", help="Print the error against the exact classical solution.")
    ] = False,
    progress: Annotated[bool, Option(help="Show a progress bar in a terminal.")] = True,
) -> None:
    """Reduce a data file to a few columns."""
    from qmedr_qiskit.cli.files import check_destinations, write_embedding, write_plot
    from qmedr_qiskit.cli.summary import comparison_rows, summary_rows

    output = None if output in (Path("-"), Path("/dev/stdout")) else output
    problem.check(data)
    check_destinations(data.file, output, plot)
    dataset = data.load()

    exact = problem.exact_estimator()
    estimator = exact if backend == "classical" else quantum.estimator(problem, backend, progress)
    Y = estimator.fit_transform(dataset.X, dataset.labels)
    write_embedding(output, Y, dataset)
    if plot is not None:
        write_plot(plot, Y, dataset, title=f"{dataset.name}: {problem.method.upper()}")

    rows = summary_rows(estimator)
    if compare:
        exact = exact if exact is estimator else exact.fit(dataset.X, dataset.labels)
        rows += comparison_rows(estimator, exact, dataset.X)
    rows += [("wrote", str(path)) for path in (output, plot) if path is not None]
    # Without -o, standard output is the CSV and nothing else.
    print_rows(rows, sys.stderr if output is None else sys.stdout)
