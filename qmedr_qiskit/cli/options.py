"""The options that commands share. A command takes a group by naming it as a parameter's type."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from qmedr_qiskit.cli.messages import say

if TYPE_CHECKING:
    from qmedr_qiskit import MEDR, QMEDR
    from qmedr_qiskit.cli.files import Dataset


def _flag(metavar: str, help: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=help)


@dataclass(frozen=True)
class DataOptions:
    """Which file to read, and how."""

    file: Annotated[
        str, Argument(metavar="FILE", help="CSV, TSV, xlsx, npy, npz or mat; - for standard input.")
    ]
    label: Annotated[
        str | None, _flag("COLUMN", "The class column, by name or by number from 1.")
    ] = None
    drop: Annotated[list[str] | None, _flag("COLUMN", "Leave a column out. Repeatable.")] = None
    keep_index: Annotated[
        bool, Option("--keep-index", help="Take a column that looks like an index as a feature.")
    ] = False
    standardize: Annotated[
        bool, Option("--standardize", help="Give each feature mean 0 and deviation 1.")
    ] = False
    table: Annotated[
        str | None, _flag("NAME", "The sheet of an xlsx, or the array of an npz or mat.")
    ] = None
    header_row: Annotated[int | None, _flag("N", "The header's row, or 0 for none.")] = None
    delimiter: Annotated[str | None, _flag("CHAR", "One character, 'tab' or 'space'.")] = None
    decimal: Annotated[str | None, _flag("MARK", "The decimal mark, '.' or ','.")] = None
    encoding: Annotated[str | None, _flag("NAME", "The text encoding, such as cp1251.")] = None

    def load(self) -> "Dataset":
        """Read the file, and say on standard error how it was understood."""
        from qmedr_qiskit.cli.files import Hints, read_dataset, standardized

        hints = Hints(
            label=self.label,
            drop=tuple(self.drop or ()),
            keep_index=self.keep_index,
            table=self.table,
            header_row=self.header_row,
            delimiter=self.delimiter,
            decimal=self.decimal,
            encoding=self.encoding,
        )
        dataset = read_dataset(self.file, hints)
        for note in dataset.notes:
            say(f"note: {note}")
        say(dataset.describe())
        return standardized(dataset) if self.standardize else dataset


@dataclass(frozen=True)
class ProblemOptions:
    """The arguments of `MEDR`."""

    method: Annotated[str, _flag("NAME", "elpp, eudp, enpe, or eda (needs --label).")] = "elpp"
    n_components: Annotated[
        int, _flag("K", "The number of output columns.", "-m", "--n-components")
    ] = 2
    n_neighbors: Annotated[int, _flag("K", "How many neighbours each sample lists.")] = 5
    radius: Annotated[float | None, _flag("R", "List all samples this near instead.")] = None
    sigma: Annotated[float | None, _flag("S", "The width of the edge weights.")] = None
    graph: Annotated[str, _flag("NAME", "neighbors, or class (needs --label).")] = "neighbors"
    scaling: Annotated[str, _flag("NAME", "joint, spectral, frobenius or trace.")] = "joint"
    strength: Annotated[float, _flag("X", "Multiplies S1 and S2 after scaling.")] = 1.0
    center: Annotated[bool, Option(help="Subtract the mean first.")] = True

    def check(self, data: DataOptions) -> None:
        """Refuse bad values before the file is read."""
        from qmedr_qiskit.problem import Settings

        if Settings(**asdict(self)).needs_labels and data.label is None:
            asker = "--graph class" if self.graph == "class" else f"--method {self.method}"
            raise ValueError(f"{asker} needs class labels. Name their column with --label.")

    def exact_estimator(self) -> "MEDR":
        """The classical estimator for this problem."""
        from qmedr_qiskit import MEDR

        return MEDR(**asdict(self))


@dataclass(frozen=True)
class QuantumOptions:
    """The arguments that `QMEDR` adds, apart from the backend, whose choices vary by command."""

    recipe: Annotated[str, _flag("NAME", "default, paper or shallow.")] = "default"
    precision: Annotated[float, _flag("P", "The error allowed in eigenvalues and in Y.")] = 0.01
    failure_probability: Annotated[float, _flag("P", "The chance of a larger error.")] = 0.01
    quantum_graph: Annotated[
        bool, Option("--quantum-graph", help="Find the neighbour graph with circuits too.")
    ] = False
    seed: Annotated[
        int | None, Option(metavar="N", min=0, max=2**32 - 1, help="Makes the run repeatable.")
    ] = None
    n_jobs: Annotated[int | None, _flag("N", "Parallel workers; -1 for one a core.")] = None

    def estimator(
        self, problem: ProblemOptions, backend: Any = "auto", progress: bool = True
    ) -> "QMEDR":
        """The quantum estimator for `problem`, not yet fitted."""
        from qmedr_qiskit import QMEDR

        return QMEDR(
            **asdict(problem),
            backend=backend,
            precision=self.precision,
            failure_probability=self.failure_probability,
            recipe=self.recipe,
            random_state=self.seed,
            quantum_graph=self.quantum_graph,
            n_jobs=self.n_jobs,
            progress=progress,
        )
