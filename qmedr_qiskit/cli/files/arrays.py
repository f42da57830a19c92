"""NumPy's and MATLAB's files. Nothing in them is ever unpickled."""

import io
import math
import zipfile
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any

import numpy as np
import scipy.io
import scipy.sparse
from numpy.lib import format as npy

from qmedr_qiskit.cli.files.columns import (
    assign_columns,
    column_title,
    doubt_note,
    index_note,
    is_index,
    looks_like_classes,
)
from qmedr_qiskit.cli.files.dataset import Dataset, Hints, check_cells, listed, quoted
from qmedr_qiskit.cli.files.grid import collect
from qmedr_qiskit.cli.files.table import read_table

Shapes = dict[str, tuple[int, ...]]


def read_npy(data: bytes, hints: Hints, notes: list[str]) -> Dataset:
    """One array: a matrix, or records with named fields."""
    return _from_array(_load(io.BytesIO(data)), hints, notes)


def read_npz(archive: zipfile.ZipFile, hints: Hints, notes: list[str]) -> Dataset:
    """Named arrays, or one sparse matrix from `scipy.sparse.save_npz`."""
    shapes = {name[:-4]: _header(archive.open(name))[0] for name in archive.namelist()}

    def load(name: str) -> np.ndarray:
        return _load(archive.open(f"{name}.npy"))

    if {"format", "shape", "data"} <= shapes.keys():
        check_cells(max(math.prod(load("shape").tolist()), *map(math.prod, shapes.values())))
        return _from_array(scipy.sparse.load_npz(archive.fp), hints, notes)
    return _from_variables(shapes, load, hints, notes)


def read_mat(data: bytes, hints: Hints, notes: list[str]) -> Dataset:
    """The variables of a mat file, up to version 7."""
    shapes = {name: shape for name, shape, _ in scipy.io.whosmat(io.BytesIO(data))}

    def load(name: str) -> Any:
        check_cells(math.prod(shapes[name]))
        return scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]

    return _from_variables(shapes, load, hints, notes)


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
    try:
        return npy.read_array(stream, allow_pickle=False)
    except ValueError as error:
        raise ValueError(f"The array is damaged ({error}). Save it again.") from error


def _from_variables(
    shapes: Shapes, load: Callable[[str], Any], hints: Hints, notes: list[str]
) -> Dataset:
    """The samples are the array named, or the only matrix. `--label` may name another array."""
    label = _variable(hints.label, shapes)
    if hints.label and label is None and not hints.label.lstrip("-").isdigit() and len(shapes) > 1:
        raise ValueError(f"--label {quoted(hints.label)} is none of its arrays, {listed(shapes)}.")
    matrices = [name for name, shape in shapes.items() if len(shape) > 1 and min(shape) > 1]
    if hints.table is not None:
        table = _variable(hints.table, shapes)
    else:
        choices = [name for name in matrices or shapes if name != label]
        table = choices[0] if len(choices) == 1 else None
    if table is None:
        raise ValueError(f"It has the arrays {listed(shapes)}. Choose the samples with --table.")
    if unused := [name for name in shapes if name not in (table, label)]:
        advice = "" if hints.label else " If one holds the classes, pass it to --label."
        notes.append(f"Read the array {quoted(table)}, and not {listed(unused)}.{advice}")
    if label is None:
        return _from_array(load(table), hints, notes)

    dataset = _from_array(load(table), replace(hints, label=None), notes, labelled=True)
    values = _dense(load(label))
    if values.size != len(dataset.X) or values.size not in values.shape:
        raise ValueError(
            f"{quoted(label)} has shape {values.shape}, but {quoted(table)} has {len(dataset.X)} "
            "rows. There must be one sample a row, and one label for each."
        )
    return replace(dataset, labels=_labels(values.ravel(), quoted(label)), label_name=label)


def _variable(wanted: str | None, shapes: Shapes) -> str | None:
    if wanted is None or wanted in shapes:
        return wanted
    matches = [name for name in shapes if name.casefold() == wanted.casefold()]
    return matches[0] if len(matches) == 1 else None


def _dense(array: Any) -> np.ndarray:
    if not scipy.sparse.issparse(array):
        return array
    if hasattr(array, "check_format"):
        array.check_format(full_check=True)  # `toarray` trusts the indices of a damaged file
    return array.toarray()


def _from_array(source: Any, hints: Hints, notes: list[str], labelled: bool = False) -> Dataset:
    array = _dense(source)
    if array.dtype.names and array.ndim == 1:
        records = [array.dtype.names, *(map(_text, record) for record in array.tolist())]
        return read_table(collect(enumerate(records), "."), hints, notes)
    if array.ndim != 2 or array.size == 0:
        raise ValueError(f"The array has shape {array.shape}. Reshape it to one sample a row.")
    if array.dtype.kind in "SU":
        rows = (map(_text, row) for row in array.tolist())
        return read_table(collect(enumerate(rows, start=1), "."), hints, notes)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"The array holds {array.dtype.name} values. Save a real matrix.")

    label, features = assign_columns(None, array.shape[1], hints)
    first_cells = [_text(value) for value in array[:, 0].tolist()]
    if 0 in features and not hints.keep_index and is_index(None, first_cells, first=True):
        features.remove(0)
        notes.append(index_note(column_title(None, 0)))
    if not features:
        raise ValueError("No column is left to be a feature.")
    # The estimators allow for float32's rounding only if they are given float32.
    X = array[:, features].astype(np.float32 if array.dtype == np.float32 else float, copy=False)
    if not np.isfinite(X).all():
        i, k = np.argwhere(~np.isfinite(X))[0]
        fault = "NaN" if np.isnan(X[i, k]) else "infinite"
        raise ValueError(
            f"Row {i + 1}, column {features[k] + 1} is {fault}. "
            "Fill it in, remove the row, or --drop the column."
        )
    if label is not None:
        return Dataset(X, labels=_labels(array[:, label], f"column {label + 1}"))
    if not labelled and looks_like_classes(X[:, -1]) and np.any(X % 1):
        notes.append(doubt_note(column_title(None, features[-1]), "looks like class labels"))
    return Dataset(X)


def _labels(values: np.ndarray, source: str) -> list[str]:
    labels = [_text(value) for value in values.tolist()]
    for i, label in enumerate(labels):
        if label in ("", "nan"):
            raise ValueError(f"Row {i + 1} of {source} has no label. Fill it in or remove the row.")
    return labels


def _text(value: object) -> str:
    if isinstance(value, np.ndarray):  # an entry of a MATLAB cell array
        return " ".join(map(_text, value.ravel().tolist()))
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
