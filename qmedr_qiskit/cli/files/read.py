"""Tell a file's format from its first bytes, and read it."""

import io
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from qmedr_qiskit.cli.files.arrays import read_mat, read_npy, read_npz
from qmedr_qiskit.cli.files.dataset import MAX_BYTES, Dataset, Hints, check_bytes
from qmedr_qiskit.cli.files.table import read_table
from qmedr_qiskit.cli.files.text import read_text
from qmedr_qiskit.cli.files.workbook import read_workbook

_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old (xls) or password-protected workbook. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"\x89HDF": "an HDF5 file. Save the data as CSV or npy",
    b"MATLAB 7.3": "a version 7.3 mat file. Save it again with -v7",
    b"PAR1": "a Parquet file. Save the data as CSV or npy",
    b"%PDF": "a PDF file. Save the data as CSV",
}


def read_dataset(file: str, hints: Hints) -> Dataset:
    """Read a file, or standard input for `-`. A `ValueError` names the file and the cause."""
    name = "standard input" if file == "-" else file
    notes: list[str] = []
    try:
        dataset = _parse(_contents(file), Path(file).suffix.lower(), hints, notes)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
    return replace(dataset, name=Path(name).name, notes=notes)


def _contents(file: str) -> bytes:
    if file == "-":
        data = sys.stdin.buffer.read(MAX_BYTES + 1)
    else:
        check_bytes(Path(file).stat().st_size)
        with open(file, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)  # a pipe has no size to check beforehand
    check_bytes(len(data))
    return data


def _parse(data: bytes, suffix: str, hints: Hints, notes: list[str]) -> Dataset:
    for magic, description in _UNSUPPORTED.items():
        if data.startswith(magic):
            raise ValueError(f"This is {description}.")
    if data.startswith(b"\x93NUMPY"):
        with _unless_damaged("npy"):
            return read_npy(data, hints, notes)
    if data.startswith(b"MATLAB 5") or (suffix == ".mat" and b"\0" in data[:4]):
        with _unless_damaged("mat"):
            return read_mat(data, hints, notes)
    if not data.startswith(b"PK\x03\x04"):
        return read_table(read_text(data, hints, notes), hints, notes)

    with _unless_damaged("xlsx or npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        if all(name.endswith(".npy") for name in archive.namelist()):
            return read_npz(archive, hints, notes)
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError("This archive is neither xlsx nor npz. Save the data as xlsx or CSV.")
        grid = read_workbook(data, hints, notes)
    return read_table(grid, hints, notes)


@contextmanager
def _unless_damaged(kind: str) -> Iterator[None]:
    """The binary readers meet a damaged file with exceptions of many unrelated types."""
    try:
        yield
    except (ValueError, MemoryError):
        raise
    except Exception as error:
        raise ValueError(f"This {kind} file is damaged ({error}). Save it again.") from error
