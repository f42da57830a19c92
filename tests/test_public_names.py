"""The packages' `__all__`, docs/public.toml and the API reference list the same names."""

import inspect
import re
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

from qmedr_qiskit import MEDR, QMEDR, Run
from qmedr_qiskit.resources import Counts, Resources

DOCS = Path(__file__).parents[1] / "docs"
REFERENCE = (DOCS / "api.md").read_text(encoding="utf-8")
PUBLIC = tomllib.loads((DOCS / "public.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("package", PUBLIC)
def test_every_public_name_is_in_the_reference(package):
    names, members = import_module(package).__all__, PUBLIC[package]
    assert set(members) <= set(names)
    wanted = [*names, *(member for listed in members.values() for member in listed)]
    assert [name for name in wanted if not re.search(rf"`(\w+\.)?{name}\b", REFERENCE)] == []


@pytest.mark.parametrize("kind", [MEDR, QMEDR, Run, Counts, Resources])
def test_no_method_of_the_main_classes_is_left_out(kind):
    listed = next(members for package in PUBLIC.values() if (members := package.get(kind.__name__)))
    methods = {
        name for name in vars(kind) if name[0] != "_" and hasattr(vars(kind)[name], "__get__")
    }
    assert methods <= set(listed)


def test_the_reference_has_every_argument_of_the_estimators():
    shown = re.search(r"```py\n(.*?)```", REFERENCE, re.DOTALL)[1].replace('"', "'")
    wanted = [f"{a.name}={a.default!r}" for a in inspect.signature(QMEDR).parameters.values()]
    assert [argument for argument in wanted if argument not in shown] == []
