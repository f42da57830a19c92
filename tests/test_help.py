"""`help()` explains each public name's arguments, result and errors, and its examples run."""

import ast
import dataclasses
import doctest
import inspect
import re
import textwrap
import tomllib
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from qiskit import QuantumCircuit

ROOT = Path(__file__).parents[1]
PUBLIC = tomllib.loads((ROOT / "docs" / "public.toml").read_text(encoding="utf-8"))
NAMES = [
    (package, path)
    for package, members in PUBLIC.items()
    for name in import_module(package).__all__
    for path in [name, *(f"{name}.{member}" for member in members.get(name, ()))]
]
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("qmedr_qiskit/**/*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def section(doc, title):
    match = re.search(rf"^{title}:\n((?: +\S.*\n|\n)+)", doc + "\n", re.MULTILINE)
    return match[1] if match else ""


def entries(doc, title):
    """The names that a section explains, in lines such as `a, b: Words.`"""
    heads = re.findall(r"^    ([\w*][\w*, .]*):\s+\S", section(doc, title), re.MULTILINE)
    return {name.strip("* ") for head in heads for name in head.split(",")}


def syntax(function):
    return list(ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function)))))


def is_written_here(function):
    """Whether it has source in this project, which a dataclass's `__init__` has not."""
    path = Path(function.__code__.co_filename if inspect.isfunction(function) else "")
    return path.is_relative_to(ROOT / "qmedr_qiskit") or path == Path(__file__)


def has_own_constructor(kind):
    return dataclasses.is_dataclass(kind) or is_written_here(inspect.unwrap(kind.__init__))


def errors_of(function, *, helpers=True):
    """What a function raises, itself or in a function that it calls by name."""
    function = inspect.unwrap(getattr(function, "__func__", function))
    if not is_written_here(function):
        return set()
    errors = set()
    for node in syntax(function):
        if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call):
            errors.add(ast.unparse(node.exc.func))
        elif helpers and isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            errors |= errors_of(function.__globals__.get(node.func.id), helpers=False)
    return {name for name in errors if name[0].isupper()} - {"NotImplementedError"}


def faults(thing):
    """Where the docstring falls short of the signature and the code."""
    is_class = inspect.isclass(thing)
    doc = inspect.cleandoc(thing.__doc__ or "") if is_class else inspect.getdoc(thing)
    if not doc:
        return ["no docstring"]
    if not callable(thing) or (is_class and not has_own_constructor(thing)):
        return []
    signature = inspect.signature(thing)
    arguments = {name for name in signature.parameters if name != "self" and name[0] != "_"}
    explained = entries(doc, "Args")
    found = [f"{name} is no argument" for name in sorted(explained - arguments)]
    if dataclasses.is_dataclass(thing):
        explained |= entries(doc, "Attributes")
    found += [f"{name} is not explained" for name in sorted(arguments - explained)]
    if not (is_class or signature.return_annotation in (None, "None") or section(doc, "Returns")):
        found.append("no Returns")
    code = [thing.__init__, getattr(thing, "__post_init__", None)] if is_class else [thing]
    errors = set().union(*map(errors_of, code)) - entries(doc, "Raises")
    return found + [f"{name} is not under Raises" for name in sorted(errors)]


@pytest.mark.parametrize(("package", "path"), NAMES, ids=[path for _, path in NAMES])
def test_help_explains_arguments_result_and_errors(package, path):
    assert faults(attrgetter(path)(import_module(package))) == []


@pytest.mark.parametrize("module", MODULES_WITH_EXAMPLES)
def test_examples_run(module, tmp_path, monkeypatch):
    """A reader has only NumPy, `QuantumCircuit` and the name that they asked about."""
    monkeypatch.chdir(tmp_path)
    home, runner, failures = import_module(module), doctest.DocTestRunner(verbose=False), []
    for test in doctest.DocTestFinder().find(home):
        name = test.name.removeprefix(module).replace(".__test__", "").lstrip(".").partition(".")[0]
        test.globs = {"np": np, "QuantumCircuit": QuantumCircuit, name: vars(home).get(name)}
        runner.run(test, out=failures.append)
    plt.close("all")
    assert not failures, "".join(failures)
    assert runner.tries == inspect.getsource(home).count(">>> "), "An example was not found."


def refuse_zero(number):
    if not number:
        raise ZeroDivisionError(f"Got {number}.")


def test_the_check_sees_each_kind_of_fault():
    def planted(kept, *rest, forgotten=1) -> float:
        """A quotient.

        Args:
            kept: The numerator.
            *rest: Ignored.
            renamed: The denominator.
        """
        refuse_zero(forgotten)
        return kept / forgotten

    assert faults(planted) == [
        "renamed is no argument",
        "forgotten is not explained",
        "no Returns",
        "ZeroDivisionError is not under Raises",
    ]
    assert faults(refuse_zero) == ["no docstring"]
