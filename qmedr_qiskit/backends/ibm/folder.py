"""A journal on disk, so that a run outlives its process. docs/hardware.md gives the format."""

from __future__ import annotations

import hashlib
import io
import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import numpy as np
from qiskit import QuantumCircuit, qpy
from qiskit.exceptions import QiskitError
from qiskit.primitives import BitArray

from qmedr_qiskit.atomic import write_atomically
from qmedr_qiskit.backends.ibm.journal import Bits, Job, Journal, Round

FORMAT = "qmedr-run"
VERSION = 1
INDEX = "run.json"


class RunFolder(Journal):
    """An index, and the files that it lists with their checksums.

    A file is written before the index names it, so the folder is whole at every moment.

    Attributes:
        path: The folder.
        header: Whatever the run's owner needs to take it up again, as JSON.
    """

    approved = True

    def __init__(self, path: Path, header: dict[str, Any]) -> None:
        super().__init__()
        self.path, self.header = path, header
        self._checksums: dict[str, str] = {}
        self._saved = ""
        self._replayed = 0

    @classmethod
    def create(cls, path: Path, header: dict[str, Any], inputs: Mapping[str, np.ndarray]) -> Self:
        """Start a run in a folder that `is_vacant`."""
        folder = cls(path, header)
        folder.write_arrays("inputs.npz", inputs)
        folder.save()
        return folder

    @classmethod
    def open(cls, path: Path) -> Self:
        """Read and verify a folder. Nothing in it is changed."""
        if not path.is_dir():
            raise ValueError(f"There is no run folder at {path}.")
        if not (path / INDEX).is_file():
            raise ValueError(f"{path} is not a run folder, or is damaged: it has no {INDEX}.")
        try:
            index = json.loads((path / INDEX).read_bytes())
            ours, version = index["format"] == FORMAT, index["version"]
        except (ValueError, KeyError, TypeError):
            ours = False
        if not ours:
            raise _damaged(path, f"{INDEX} cannot be read")
        if version != VERSION:
            raise ValueError(
                f"The run folder {path} has format version {version!r}, and this release reads "
                f"version {VERSION}. Use the release of qmedr-qiskit that wrote it."
            )
        run = index.get("run")
        if index.get("sha256") != _digest(run):
            raise _damaged(path, f"{INDEX} does not match its checksum")

        folder = cls(path, run["header"])
        folder._checksums, folder._saved = run["files"], index["sha256"]
        for entry in run["rounds"]:
            folder.rounds.append(Round(**entry | {"jobs": [Job(**job) for job in entry["jobs"]]}))
        for name in folder._checksums:
            folder._read(name)
        return folder

    def __contains__(self, name: str) -> bool:
        return name in self._checksums

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        """The arrays in one of the folder's npz files."""
        with np.load(self._read(name), allow_pickle=False) as stored:
            return dict(stored)

    def write_arrays(self, name: str, arrays: Mapping[str, Any]) -> None:
        """Add an npz file. It becomes part of the run at the next `save`."""
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **arrays)
        self._write(name, buffer.getvalue())

    def save(self) -> None:
        rounds = [asdict(round_) for round_ in self.rounds]
        run = {"header": self.header, "files": self._checksums, "rounds": rounds}
        checksum = _digest(run)
        if checksum != self._saved:
            index = {"format": FORMAT, "version": VERSION, "sha256": checksum, "run": run}
            write_atomically(self.path / INDEX, json.dumps(index, indent=1).encode() + b"\n")
            self._saved = checksum

    def replay(self, fingerprint: str) -> int | None:
        number = self._replayed
        self._replayed += 1
        if number >= len(self.rounds):
            return None
        if self.rounds[number].fingerprint != fingerprint:
            versions = ", ".join(f"{name} {v}" for name, v in self.header["versions"].items())
            raise ValueError(
                f"Round {number + 1} in the run folder {self.path} holds other circuits than its "
                f"inputs give now, so it cannot be replayed. It was written with {versions}."
            )
        return number

    def add(self, round_: Round, circuits: list[QuantumCircuit]) -> int:
        buffer = io.BytesIO()
        qpy.dump(circuits, buffer)
        self._write(_circuits_file(len(self.rounds)), buffer.getvalue())
        number = super().add(round_, circuits)
        self.save()
        return number

    def circuits(self, number: int) -> list[QuantumCircuit]:
        if number not in self._circuits:
            name = _circuits_file(number)
            try:
                self._circuits[number] = qpy.load(self._read(name))
            except QiskitError as error:
                raise ValueError(f"This Qiskit cannot read {self.path / name}: {error}") from None
        return self._circuits[number]

    def finish(self, number: int, position: int, bits: Bits) -> None:
        arrays = {
            f"{circuit}.{array.num_bits}.{register}": array.array
            for circuit, registers in enumerate(bits)
            for register, array in registers.items()
        }
        self.write_arrays(_results_file(number, position), arrays)
        self.rounds[number].jobs[position].state = "done"
        self.save()

    def results(self, number: int, position: int) -> Bits:
        bits: Bits = [{} for _ in self.rounds[number].jobs[position].circuits]
        for key, array in self.arrays(_results_file(number, position)).items():
            circuit, width, register = key.split(".", 2)
            bits[int(circuit)][register] = BitArray(array, int(width))
        return bits

    def advice(self, failed: bool) -> str:
        if failed:
            return f"`qmedr resume {self.path} --retry` sends what failed again."
        return f"`qmedr resume {self.path}` goes on from here."

    def _write(self, name: str, data: bytes) -> None:
        write_atomically(self.path / name, data)
        self._checksums[name] = hashlib.sha256(data).hexdigest()

    def _read(self, name: str) -> io.BytesIO:
        if Path(name).name != name or not (self.path / name).is_file():
            raise _damaged(self.path, f"{name} is missing")
        data = (self.path / name).read_bytes()
        if hashlib.sha256(data).hexdigest() != self._checksums[name]:
            raise _damaged(self.path, f"{name} does not match its checksum")
        return io.BytesIO(data)


def is_vacant(path: Path) -> bool:
    """Whether a run may be started at `path`: nothing is there, or an empty folder."""
    if not path.exists():
        return True
    if not path.is_dir():
        raise ValueError(f"{path} is a file. A run needs a folder of its own.")
    return not any(path.iterdir())


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep a second process from sending the same jobs. The lock ends with its process."""
    if sys.platform == "win32":  # which cannot lock a folder
        yield
        return
    import fcntl

    descriptor = os.open(path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"Another process is working on the run folder {path}.") from None
        except OSError:  # some network file systems have no locks
            pass
        yield
    finally:
        os.close(descriptor)


def _circuits_file(number: int) -> str:
    return f"round-{number + 1}.qpy"


def _results_file(number: int, position: int) -> str:
    return f"round-{number + 1}-job-{position + 1}.npz"


def _digest(run: object) -> str:
    return hashlib.sha256(json.dumps(run, sort_keys=True).encode()).hexdigest()


def _damaged(path: Path, fault: str) -> ValueError:
    return ValueError(
        f"The run folder {path} is damaged: {fault}. It was left as it is. Restore it from a copy, "
        "or start again in a new folder."
    )
