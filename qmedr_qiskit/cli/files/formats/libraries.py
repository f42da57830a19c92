"""What the readers' libraries raise, put as a user can act on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType


def from_extra(module: str, kind: str) -> ModuleType:
    """Import a library that is too heavy to install for everyone."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ValueError(
            f"This is a {kind} file, and reading it needs {module.split('.')[0]}. "
            "In your clone of qmedr-qiskit, run: pip install '.[formats]'"
        ) from error


@contextmanager
def unless_damaged(kind: str) -> Iterator[None]:
    """The libraries meet a damaged file with exceptions of many unrelated types."""
    try:
        yield
    except Exception as error:
        if isinstance(error, MemoryError) or _is_ours(error):
            raise
        raise ValueError(f"This {kind} file is damaged ({error}). Save it again.") from error


def _is_ours(error: Exception) -> bool:
    """Whether it is a refusal from this package, which already says what to do."""
    trace = error.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    module = "" if trace is None else trace.tb_frame.f_globals.get("__name__", "")
    return type(error) is ValueError and module.startswith("qmedr_qiskit.")
