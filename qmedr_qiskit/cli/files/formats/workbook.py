"""Excel workbooks."""

import io
import warnings
from itertools import islice
from typing import Any

from qmedr_qiskit.cli.files.dataset import Hints, listed, quoted
from qmedr_qiskit.cli.files.grid import Grid, collect
from qmedr_qiskit.cli.files.numbers import is_number

_SAMPLE_ROWS = 200


def read_workbook(data: bytes, hints: Hints, notes: list[str]) -> Grid:
    """The cells of the sheet named, or of the only one with numbers. Formulas give saved values."""
    import openpyxl

    with warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it would lose if it saved the file.
        warnings.filterwarnings("ignore", module="openpyxl")
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some programs record a wrong size
        sheet = _choose(workbook.worksheets, hints.table, notes)
        rows = (map(_text, row) for row in sheet.iter_rows(values_only=True))
        return collect(enumerate(rows, start=1), decimal=".")


def _choose(sheets: list[Any], name: str | None, notes: list[str]) -> Any:
    titles = listed(sheet.title for sheet in sheets)
    if name is not None:
        for sheet in sheets:
            if sheet.title.casefold() == name.casefold():
                return sheet
        raise ValueError(f"There is no sheet {quoted(name)}. The sheets are {titles}.")
    if len(sheets) == 1:
        return sheets[0]
    tables = [sheet for sheet in sheets if _holds_numbers(sheet)]
    if len(tables) != 1:
        raise ValueError(f"It has the sheets {titles}. Choose one with --table.")
    notes.append(f"Of the sheets {titles}, only {quoted(tables[0].title)} has rows of numbers.")
    return tables[0]


def _holds_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), _SAMPLE_ROWS)
    return sum(any(is_number(_text(value)) for value in row) for row in rows) > 1


def _text(value: object) -> str:
    return "" if value is None else str(value)
