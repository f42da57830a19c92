"""The API reference and the packages' `__all__` list the same names."""

import re
from importlib import import_module
from pathlib import Path

import pytest

REFERENCE = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
PARTS = [
    "",
    ".encodings",
    ".gates",
    ".backends",
    ".backends.ibm",
    ".resources",
    ".export",
    ".plots",
]


@pytest.mark.parametrize("part", PARTS)
def test_every_public_name_exists_and_is_in_the_reference(part):
    package = import_module("qmedr_qiskit" + part)
    assert all(getattr(package, name).__doc__ for name in package.__all__)
    assert [name for name in package.__all__ if not re.search(rf"`{name}\b", REFERENCE)] == []


def test_every_public_method_of_the_estimator_is_in_the_reference():
    from qmedr_qiskit import QMEDR

    methods = [name for name in vars(QMEDR) if not name.startswith("_")]
    assert [name for name in methods if f"`{name}(" not in REFERENCE] == []
