"""Writes a page of docstrings for each package in public.toml."""

import re
import tomllib
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from sphinx.application import Sphinx

_ROOT = "qmedr_qiskit"
_CODE = re.compile(r"`([^`]+)`")
_NAME = re.compile(r"[A-Za-z_][\w.]*")
_MARKUP = re.compile(r"[|*\\]|_(?!\w)")
_ENTRY = re.compile(r"    [\w*][\w*, ]*:(?= |$)")
_LISTS = ("Args:", "Attributes:", "Raises:", "Warns:")


def write_pages(app: Sphinx) -> None:
    docs = Path(app.confdir)
    (docs / "reference").mkdir(exist_ok=True)
    for package, members in tomllib.loads((docs / "public.toml").read_text("utf-8")).items():
        page = docs / "reference" / f"{package}.rst"
        page.write_text("\n\n".join(_blocks(package, members)) + "\n", encoding="utf-8")


def _blocks(package: str, members: dict[str, list[str]]) -> Iterator[str]:
    module = import_module(package)
    yield f"{package}\n{'=' * len(package)}"
    yield f".. automodule:: {package}"
    yield "The examples assume ``import numpy as np`` and ``from qiskit import QuantumCircuit``."
    for name in module.__all__:
        thing = getattr(module, name)
        if package != _ROOT and name in import_module(_ROOT).__all__:
            yield f":py:class:`{_ROOT}.{name}` can also be imported from here."
        elif not isinstance(thing, type):
            yield f".. autofunction:: {name}"
        else:
            yield f".. auto{'exception' if issubclass(thing, Exception) else 'class'}:: {name}"
            for member in members.get(name, ()):
                kind = "method" if callable(getattr(thing, member)) else "property"
                yield f"   .. auto{kind}:: {member}"


def as_restructured_text(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """Docstrings are written for `help()`, where |i> is a ket and `x` is code."""
    section = ""
    for k, line in enumerate(lines):
        is_first = k > 0 and lines[k - 1] == section
        if line and not line.startswith(" "):
            section = line
        if section == "Example:" and line != section:
            continue
        entry = _ENTRY.match(line) if section in _LISTS else None
        head = entry[0] if entry else ""
        if section == "Returns:" and is_first:
            head, line = "    :", f"    : {line.strip()}"  # or the words before a colon are a type
        lines[k] = head + _escaped(line[len(head) :])


def _escaped(text: str) -> str:
    pieces = _CODE.split(text)
    pieces[::2] = (_MARKUP.sub(r"\\\g<0>", prose) for prose in pieces[::2])
    for k in range(1, len(pieces), 2):
        code = f":py:obj:`{pieces[k]}`" if _NAME.fullmatch(pieces[k]) else f"``{pieces[k]}``"
        before = r"\ " if pieces[k - 1][-1:].strip() else ""
        after = r"\ " if pieces[k + 1][:1].strip() else ""
        pieces[k] = before + code + after
    return "".join(pieces)


def setup(app: Sphinx) -> None:
    app.setup_extension("sphinx.ext.napoleon")
    app.connect("builder-inited", write_pages)
    app.connect("autodoc-process-docstring", as_restructured_text, priority=400)  # before Napoleon
