"""MATLAB's version 7.3, which is HDF5, read by h5py. Each array is stored transposed."""

import io
import math
from typing import Any

import numpy as np
import scipy.sparse

from qmedr_qiskit.cli.files.dataset import Hints, check_bytes, check_cells
from qmedr_qiskit.cli.files.formats.libraries import from_extra
from qmedr_qiskit.cli.files.formats.matlab import note_objects
from qmedr_qiskit.cli.files.formats.variables import Shapes, from_variables
from qmedr_qiskit.cli.files.table import Table


def read_mat73(data: bytes, hints: Hints, notes: list[str]) -> Table:
    """The variables, and the fields of structs. Only those that are used are loaded."""
    h5py = from_extra("h5py", "MATLAB 7.3")
    with h5py.File(io.BytesIO(data), "r") as file:
        variables: dict[str, Any] = {}
        objects: list[str] = []

        def enter(path: str, node: Any) -> None:
            # MATLAB keeps the entries of cell arrays, and the insides of objects, under "#" names.
            if path.startswith("#") or _is_sparse(node.parent):
                return
            if "MATLAB_object_decode" in node.attrs:
                objects.append(path)
            elif isinstance(node, h5py.Dataset) or _is_sparse(node):
                variables[path.replace("/", ".")] = node

        file.visititems(enter)  # which follows no link to another file
        shapes: Shapes = {name: _shape(node) for name, node in variables.items()}
        note_objects(bool(objects), shapes, notes)
        loader = _Loader(file)
        return from_variables(shapes, lambda name: loader.load(variables[name]), hints, notes)


class _Loader:
    """Loads arrays, and refuses from their declared sizes those that would pass the limits."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._bytes = 0

    def load(self, node: Any, in_cell: bool = False) -> Any:
        check_cells(math.prod(_shape(node)))
        if "MATLAB_empty" in node.attrs:
            return np.empty((0, 0))
        if _is_sparse(node):
            if "data" not in node:
                return scipy.sparse.csc_array(_shape(node))
            parts = tuple(_plain(self._stored(node[part])) for part in ("data", "ir", "jc"))
            return scipy.sparse.csc_array(parts, shape=_shape(node))
        array = self._stored(node).T
        if _matlab_class(node) == "char":
            rows = np.atleast_2d(array).astype("<u2")
            return np.array([row.tobytes().decode("utf-16-le", "replace") for row in rows])
        if array.dtype.hasobject:
            if in_cell:
                raise ValueError("It has cell arrays within a cell array. Save a plain matrix.")
            cells = np.empty(array.shape, object)
            for position, reference in np.ndenumerate(array):
                cells[position] = self.load(self._file[reference], in_cell=True)
            return cells
        return _plain(array)

    def _stored(self, dataset: Any) -> np.ndarray:
        if dataset.external or dataset.is_virtual or dataset.file != self._file:
            raise ValueError("It keeps its numbers in another file. Save it again from MATLAB.")
        # A chunk is unpacked whole, however little of it the array fills.
        check_bytes(math.prod(dataset.chunks or ()) * dataset.dtype.itemsize)
        self._bytes += dataset.nbytes
        check_bytes(self._bytes)
        return np.asarray(dataset[()])


def _plain(array: np.ndarray) -> np.ndarray:
    return array["real"] + 1j * array["imag"] if array.dtype.names == ("real", "imag") else array


def _is_sparse(node: Any) -> bool:
    return "MATLAB_sparse" in node.attrs


def _matlab_class(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "")
    return name.decode() if isinstance(name, bytes) else str(name)


def _shape(node: Any) -> tuple[int, ...]:
    if _is_sparse(node):
        return int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1
    if "MATLAB_empty" in node.attrs:
        return 0, 0
    shape = tuple(node.shape[::-1])
    return shape[:1] if _matlab_class(node) == "char" else shape  # a string is a row of characters
