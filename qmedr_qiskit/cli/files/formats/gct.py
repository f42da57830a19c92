"""GCT 1.2 and 1.3: a table of genes by samples, below two lines that give its size."""

import re
from itertools import zip_longest

from qmedr_qiskit.cli.files.dataset import Hints
from qmedr_qiskit.cli.files.formats.delimited import read_delimited
from qmedr_qiskit.cli.files.table import Table
from qmedr_qiskit.cli.files.transpose import SIDEWAYS

# A spreadsheet pads both lines with the delimiter, and may change that.
_START = re.compile(r'\s*"?#1[.,]([23])"?[ \t,;]*\n\s*"?\d+"?([ \t,;])')


def is_gct(text: str) -> bool:
    """Whether the text starts with the format's version and a size."""
    return bool(_START.match(text))


def read_gct(text: str, hints: Hints, notes: list[str]) -> Table:
    """The table as the file has it, with a gene in each row."""
    start = _START.match(text)
    assert start is not None
    grid = read_delimited(text, hints.delimiter or start[2].replace(" ", "\t"))
    sizes = [int(size) for size in re.findall(r"\d+", " ".join(grid.rows[1]))]
    # Version 1.3 also counts the annotations of each gene, and of each sample.
    genes, samples, of_genes, of_samples = [*sizes, int(start[1] == "2"), 0][:4]
    names, rows, numbers = grid.rows[2], grid.rows[3:], grid.row_numbers[3:]
    width = max(map(len, grid.rows[2:]))
    if (len(rows) - of_samples, width - 1 - of_genes, len(names)) != (genes, samples, width):
        raise ValueError(
            f"Row {grid.row_numbers[1]} declares {genes:,} genes and {samples:,} samples, but the "
            f"table has {len(rows) - of_samples:,} and {width - 1 - of_genes:,}, and its header "
            f"{len(names) - 1 - of_genes:,} samples. Correct the table, or that row."
        )
    if not hints.transpose:
        notes.append(SIDEWAYS)
        rows, numbers, of_samples = rows[of_samples:], numbers[of_samples:], 0
    if not rows:
        raise ValueError("It has no rows of genes.")
    columns = list(zip_longest(*rows, fillvalue=""))
    columns += [("",) * len(rows)] * (width - len(columns))
    marked = frozenset(range(1 + of_genes))
    return Table(
        names, columns, numbers, grid.decimal, annotations=marked, annotation_rows=of_samples
    )
