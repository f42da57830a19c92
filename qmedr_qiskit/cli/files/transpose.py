"""Tables with a sample in each column, as those of genes and spectra often are."""

import re
from dataclasses import replace

import numpy as np

from qmedr_qiskit.cli.files.cells import Column, is_blank, texts
from qmedr_qiskit.cli.files.columns import is_position, named
from qmedr_qiskit.cli.files.dataset import Hints, abridged, capitalized, listed
from qmedr_qiskit.cli.files.header import TOTALS
from qmedr_qiskit.cli.files.lookalikes import is_index, words
from qmedr_qiskit.cli.files.numbers import is_missing, is_number, is_truth
from qmedr_qiskit.cli.files.numeric_header import DOUBTFUL, header_signs
from qmedr_qiskit.cli.files.table import Table

SIDEWAYS = "Took each row as a sample. If the samples are the columns, pass --transpose."

_FEATURE_WORD = re.compile(
    r"(?:gene|probe|transcript|feature|wave ?(?:length|number))(?:s|id)?(?![a-z])"
    r"|id ref$|ens[a-z]*g\d"  # GEO's heading, and Ensembl's codes
)
_SAMPLE_CELLS = 100


def transposed(table: Table, hints: Hints, notes: list[str]) -> tuple[Table, Hints]:
    """The table with its columns as samples, and the hints less each `--drop` of a sample.

    The header becomes the first column, and the first column of text becomes the header.
    """
    samples = range(1, table.width + 1)
    if isinstance(table.columns, np.ndarray):
        matrix = table.columns.T
        return replace(
            table, columns=matrix, row_numbers=samples, column_numbers=table.row_numbers
        ), hints

    dropped = {name: named(name, table.names or ()) for name in hints.drop if not is_position(name)}
    gone = {j for matches in dropped.values() for j in matches}
    used = [j for j in range(table.width) if j not in gone and not is_blank(table.columns[j])]
    titles = [j for j in used if j in table.annotations or _is_mostly_text(table.columns[j])]
    if used and not titles and not hints.keep_index and _numbers_the_features(table, used):
        titles = used[:1]
        notes.append(
            f"Took {table.title(used[0])} for the features' names. "
            "If it is a sample, pass --keep-index."
        )
    if titles[1:]:
        notes.append(f"Left out {abridged([table.title(j) for j in titles[1:]])}: not samples.")
    kept = sorted(set(used) - set(titles))
    if not kept:
        raise ValueError("No column is left to be a sample.")

    names = texts(table.columns[titles[0]]) if titles else None
    columns, lines = _rows([table.columns[j] for j in kept]), list(table.row_numbers)
    if table.names:
        sample_names = [table.names[j] for j in kept]
        if sample_names[-1].casefold() in TOTALS:
            raise ValueError(
                f"{capitalized(table.title(kept[-1]))} looks like a summary and not a sample. "
                f"Pass --drop '{sample_names[-1]}', or rename it."
            )
        notes.append(f"The samples are the columns {listed(sample_names)}.")
        columns, lines = [sample_names, *columns], [lines[0] - 1, *lines]
        names = names and [table.names[titles[0]], *names]
    turned = replace(
        table,
        names=names,
        columns=columns,
        row_numbers=[samples[j] for j in kept],
        annotations=frozenset(range(bool(table.names) + table.annotation_rows)),
        categories=frozenset(),
        column_numbers=lines,
    )
    return turned, replace(hints, drop=tuple(name for name in hints.drop if not dropped.get(name)))


def note_if_sideways(table: Table, notes: list[str]) -> None:
    """Name `--transpose` if the rows seem to be features."""
    if table.is_matrix or not table.names:
        return
    corner, first = table.names[0], texts(table.columns[0][:1])[0]
    # A first column called "gene_1" or "feature 1" is a feature, of a table the right way up.
    of_features = _names_features(first) or (
        _names_features(corner) and not any(map(_names_features, table.names[1:3]))
    )
    # A header of a few names, repeated, is the samples' classes.
    of_classes = len(set(filter(None, table.names))) <= sum(map(bool, table.names)) / 2
    if (of_features or of_classes) and SIDEWAYS not in notes:
        notes.append(SIDEWAYS)


def _names_features(name: str) -> bool:
    return bool(_FEATURE_WORD.match(words(name)))


def _is_mostly_text(column: Column) -> bool:
    """A sample's column may start with its class, and a column of names may have a number."""
    if isinstance(column, np.ndarray):
        return False
    cells = [cell for cell in column[-_SAMPLE_CELLS:] if not is_missing(cell)]
    return 2 * sum(is_number(cell) or is_truth(cell) for cell in cells) < len(cells)


def _numbers_the_features(table: Table, used: list[int]) -> bool:
    """Whether the first column is wavelengths, gene codes or the like."""
    name, first = table.name(used[0]), table.columns[used[0]]
    if is_index(name, first, first=True) or _names_features(name or ""):
        return True
    row, *below = (texts(table.columns[j][:_SAMPLE_CELLS]) for j in used[:_SAMPLE_CELLS])
    return len(header_signs(row, below)) >= DOUBTFUL


def _rows(columns: list[Column]) -> list[Column]:
    if all(isinstance(column, np.ndarray) for column in columns):
        return list(np.column_stack(columns))
    return list(zip(*map(texts, columns), strict=True))
