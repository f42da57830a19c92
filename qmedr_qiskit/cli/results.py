"""Where a finished fit goes: the files that are written, and the summary."""

import sys
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from qmedr_qiskit.cli.messages import print_rows

if TYPE_CHECKING:
    from qmedr_qiskit.cli.files import Dataset
    from qmedr_qiskit.estimators.base import BaseMEDR


@dataclass(frozen=True)
class ResultOptions:
    """What to do with the result."""

    HEADING = "The result"

    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="OUT.csv", help="Write here, not to standard output."),
    ] = None
    plot: Annotated[
        Path | None, Option(metavar="OUT.png", help="Draw the embedding: png, svg or pdf.")
    ] = None
    errors: Annotated[
        Path | None,
        Option(metavar="ERRORS.csv", help="Write each value's error bar; shallow recipe only."),
    ] = None
    compare: Annotated[
        bool, Option("--compare", help="Print the error against the exact classical solution.")
    ] = False

    def check(self, source: str, *, shallow: bool) -> None:
        """Refuse, before a long run on the file `source`, what could not be written."""
        from qmedr_qiskit.cli.files import check_destinations

        check_destinations(source, self._output, self.plot)
        if self.errors is None:
            return
        if not shallow:
            raise ValueError("--errors needs --recipe shallow, which alone gives error bars.")
        if self._output is not None and self._output.resolve() == self.errors.resolve():
            raise ValueError(f"--errors and --output both name {self.errors}. Give two files.")
        check_destinations(source, self.errors, None)

    def deliver(self, estimator: "BaseMEDR", dataset: "Dataset") -> None:
        """Write the files, and print the summary of `estimator`, fitted on `dataset`."""
        from qmedr_qiskit import MEDR
        from qmedr_qiskit.cli.files import write_embedding, write_plot
        from qmedr_qiskit.cli.summary import comparison_rows, summary_rows
        from qmedr_qiskit.problem import Settings

        Y = estimator.embedding_
        write_embedding(self._output, Y, dataset)
        if self.errors is not None:
            write_embedding(self.errors, vars(estimator)["embedding_errors_"], dataset)
        if self.plot is not None:
            write_plot(self.plot, Y, dataset, title=f"{dataset.name}: {estimator.method.upper()}")

        rows = summary_rows(estimator)
        if self.compare:
            exact = estimator
            if not isinstance(estimator, MEDR):
                problem = {field.name: getattr(estimator, field.name) for field in fields(Settings)}
                exact = MEDR(**problem).fit(dataset.X, dataset.labels)
            rows += comparison_rows(estimator, exact, dataset.X)
        written = (self._output, self.errors, self.plot)
        rows += [("wrote", str(path)) for path in written if path is not None]
        # Without -o, standard output is the CSV and nothing else.
        print_rows(rows, sys.stderr if self._output is None else sys.stdout)

    @property
    def _output(self) -> Path | None:
        return None if self.output in (Path("-"), Path("/dev/stdout")) else self.output
