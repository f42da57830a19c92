"""Runs the command in this process, from an empty folder."""

import io
import warnings
from pathlib import Path
from typing import NamedTuple

import pytest

from qmedr_qiskit.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def error(self):
        """The message of a failure, which must be one line, the last, and nothing on stdout."""
        lines = self.err.splitlines()
        assert self.status != 0
        assert self.out == ""
        assert [line for line in lines if line.startswith("error: ")] == lines[-1:]
        return lines[-1]


@pytest.fixture
def qmedr(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def reduce(qmedr):
    """`qmedr reduce --backend classical` on a path, or on a file with the given text or bytes."""

    def run(source, *arguments):
        if not isinstance(source, Path):
            contents, source = source, Path("data.csv")
            source.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return qmedr("reduce", source, "--backend", "classical", *arguments)

    return run


@pytest.fixture
def iris_csv():
    return Path(__file__).parents[2] / "examples" / "iris.csv"
