"""A journal on disk, so that a run outlives its process. docs/hardware.md gives the format."""

from __future__ import annotations

import hashlib
import io
import json
import os
import shlex
import sys
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile

import numpy as np
from qiskit import QuantumCircuit, qpy
from qiskit.exceptions import QiskitError
from qiskit.primitives import BitArray

from qmedr_qiskit.atomic import write_atomically
from qmedr_qiskit.backends.ibm.journal import Bits, Job, Journal, Round

FORMAT = "qmedr-run"
VERSION = 2
INDEX, INPUTS, RESULT = "run.json", "inputs.npz", "result.npz"

# What version 1's header lacks. Its runs were of the first edition, and did not ask about noise.
_ADDED_IN_2: dict[str, Any] = {"matrices": {}, "batch": None, "noisy": True, "edition": 1}

_LAST_RESORT = (
    "Restore it from a copy, or remove it and start again. Any of its jobs that are still queued "
    "have the tag 'qmedr' in your account."
)

_LEFT_BY_FILE_MANAGERS = ("thumbs.db", "desktop.ini")


class RunFolder(Journal):
    """An index, and the files that it lists with their checksums.

    A file is written before the index names it, so the folder is whole at every moment. One that is
    damaged later counts as not there, and is made again when it is needed.

    Attributes:
        path: The folder.
        header: Whatever the run's owner needs to take it up again, as JSON.
        damaged: The listed files that are missing, or do not match their checksums.
    """

    def __init__(self, path: Path, header: dict[str, Any]) -> None:
        super().__init__()
        self.path, self.header = path, header
        self.edition = header["edition"]
        self.damaged: set[str] = set()
        self._checksums: dict[str, str] = {}
        self._saved = ""
        self._replayed = 0

    @classmethod
    def create(cls, path: Path, header: dict[str, Any], inputs: Mapping[str, np.ndarray]) -> Self:
        """Start a run in a folder that `is_vacant`."""
        folder = cls(path, header)
        # The index goes first here: inputs without one would be a stranger's file in the way.
        folder._checksums[INPUTS] = _checksum(data := _packed(inputs))
        folder.save()
        folder._write(INPUTS, data)
        return folder

    @classmethod
    def open(cls, path: Path) -> Self:
        """Read and verify a folder of any version so far. Nothing in it is changed."""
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
        if version not in range(1, VERSION + 1):
            raise ValueError(
                f"The run folder {path} has format version {version!r}, and this release reads "
                f"up to version {VERSION}. Use the release of qmedr-qiskit that wrote it."
            )
        run = index.get("run")
        if index.get("sha256") != _digest(run):
            raise _damaged(path, f"{INDEX} does not match its checksum")

        header = run["header"]
        if version == 1:
            header = _ADDED_IN_2 | header | {"sampler": header["sampler"] | {"runtime_options": {}}}
        folder = cls(path, header)
        folder._checksums = run["files"]
        for entry in run["rounds"]:
            folder.rounds.append(Round(**entry | {"jobs": [*map(Job.from_plain, entry["jobs"])]}))
        folder._take_stock()
        folder._saved = _digest(folder._run())
        return folder

    def __contains__(self, name: str) -> bool:
        return name in self._checksums and name not in self.damaged

    def command(self, verb: str, flags: str = "") -> str:
        """A `qmedr` command on this folder, to be quoted in a message."""
        return f"`qmedr {verb} {shlex.quote(str(self.path))}{flags and ' '}{flags}`"

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        """The arrays in one of the folder's npz files."""
        with np.load(self._read(name), allow_pickle=False) as stored:
            return dict(stored)

    def write_arrays(self, name: str, arrays: Mapping[str, Any]) -> None:
        """Add an npz file. It becomes part of the run at the next `save`."""
        self._write(name, _packed(arrays))

    def restore_arrays(self, name: str, arrays: Mapping[str, Any]) -> None:
        """Write a damaged npz file again, if these are the very arrays that it held."""
        if name in self.damaged and _checksum(data := _packed(arrays)) == self._checksums[name]:
            self._write(name, data)

    def save(self) -> None:
        run = self._run()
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
                f"inputs give now, so it cannot be replayed. It was written with {versions}. "
                "Resume it with those, or remove it to start again."
            )
        return number

    def circuits(self, number: int) -> list[QuantumCircuit] | None:
        if number not in self._circuits and _circuits_file(number) in self:
            with suppress(QiskitError):  # a later Qiskit wrote them
                self._circuits[number] = qpy.load(self._read(_circuits_file(number)))
        return super().circuits(number)

    def set_circuits(self, number: int, circuits: list[QuantumCircuit]) -> None:
        buffer = io.BytesIO()
        qpy.dump(circuits, buffer)
        self._write(_circuits_file(number), buffer.getvalue())
        super().set_circuits(number, circuits)
        self.save()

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

    def _way_on(self, failed: bool, out: bool) -> str:
        if RESULT in self:
            return f"The run's result is whole, in {self.path / RESULT}."
        way = f"{self.command('resume')} goes on from here"
        if failed:
            way = f"{self.command('resume', '--retry')} sends what failed again"
        return f"{way}, and {self.command('cancel')} stops what is queued." if out else f"{way}."

    def _run(self) -> dict[str, Any]:
        rounds = [asdict(round_) for round_ in self.rounds]
        return {"header": self.header, "files": self._checksums, "rounds": rounds}

    def _take_stock(self) -> None:
        """Note the damaged files, and bring each job's state in line with its file."""
        self.damaged = {name for name in self._checksums if self._intact(name) is None}
        for number, round_ in enumerate(self.rounds):
            for position, job in enumerate(round_.jobs):
                name = _results_file(number, position)
                if job.state == "done" and name in self.damaged:
                    job.state = "sent"  # so it is fetched again, by its id
                elif job.state == "sent" and name not in self._checksums and self._adopt(name):
                    job.state = "done"

    def _adopt(self, name: str) -> bool:
        """List a result that was written just before a stop. A private one cannot be read twice."""
        try:
            data = (self.path / name).read_bytes()
            with np.load(io.BytesIO(data), allow_pickle=False) as stored:
                dict(stored)
        except (OSError, ValueError, EOFError, BadZipFile, zlib.error):
            return False
        self._checksums[name] = _checksum(data)
        return True

    def _write(self, name: str, data: bytes) -> None:
        write_atomically(self.path / name, data)
        self._checksums[name] = _checksum(data)
        self.damaged.discard(name)

    def _intact(self, name: str) -> bytes | None:
        if Path(name).name != name or not (self.path / name).is_file():
            return None
        data = (self.path / name).read_bytes()
        return data if _checksum(data) == self._checksums[name] else None

    def _read(self, name: str) -> io.BytesIO:
        if (data := self._intact(name)) is None:
            way_out = "Giving the command or the fit that began the run again restores it."
            fault = f"{name} is missing, or does not match its checksum"
            raise _damaged(self.path, fault, way_out if name == INPUTS else "Resume the run again.")
        return io.BytesIO(data)


def is_vacant(path: Path) -> bool:
    """Whether a run may be started at `path`: nothing is there, or a folder that looks empty."""
    if not path.exists():
        return True
    if not path.is_dir():
        raise ValueError(f"{path} is a file. A run needs a folder of its own.")
    names = (entry.name.lower() for entry in path.iterdir())
    return all(name.startswith(".") or name in _LEFT_BY_FILE_MANAGERS for name in names)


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


def _packed(arrays: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _digest(run: object) -> str:
    return _checksum(json.dumps(run, sort_keys=True).encode())


def _damaged(path: Path, fault: str, way_out: str = _LAST_RESORT) -> ValueError:
    return ValueError(f"The run folder {path} is damaged: {fault}. It was left as it is. {way_out}")
