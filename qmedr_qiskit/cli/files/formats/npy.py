"""NumPy's files. Nothing in them is ever unpickled."""

import io
import math
import zipfile
from typing import IO

import numpy as np
import scipy.sparse
from numpy.lib import format as npy

from qmedr_qiskit.cli.files.dataset import Hints, check_cells
from qmedr_qiskit.cli.files.formats.variables import from_variables
from qmedr_qiskit.cli.files.table import Table, from_array


def read_npy(data: bytes, hints: Hints, notes: list[str]) -> Table:
    """One array: a matrix, or records with named fields."""
    return from_array(_load(io.BytesIO(data)), hints, notes)


def read_npz(archive: zipfile.ZipFile, hints: Hints, notes: list[str]) -> Table:
    """Named arrays, or one sparse matrix from `scipy.sparse.save_npz`."""
    shapes = {name[:-4]: _header(archive.open(name))[0] for name in archive.namelist()}

    def load(name: str) -> np.ndarray:
        return _load(archive.open(f"{name}.npy"))

    if {"format", "shape", "data"} <= shapes.keys():
        check_cells(max(math.prod(load("shape").tolist()), *map(math.prod, shapes.values())))
        return from_array(scipy.sparse.load_npz(archive.fp), hints, notes)
    return from_variables(shapes, load, hints, notes)


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    old = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    return shape, dtype


def _load(stream: IO[bytes]) -> np.ndarray:
    shape, dtype = _header(stream)
    check_cells(math.prod(shape) * max(1, dtype.itemsize // 8))
    if dtype.hasobject:
        raise ValueError(
            "It holds pickled Python objects, which are not safe to load. "
            "Save numbers with .astype(float) and labels with .astype(str)."
        )
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
