"""Who asked for a run: how they are shown its check, and what they want kept with it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from qmedr_qiskit.backends.ibm.check import DeviceCheck
from qmedr_qiskit.backends.ibm.journal import LOG


def log_check(check: DeviceCheck, real: bool) -> None:
    """Show a real device's check, at the level that Python prints without being asked to."""
    if real and not check.refusal:
        LOG.warning("%s", check)


@dataclass(frozen=True)
class Caller:
    """A program's by default. The command line has its own.

    Attributes:
        review: Called with the check, and whether the device is real, before a run's first job.
            It may raise, to stop the run.
        source: The path of the data file, which no result may be written over.
        row_names: A name for each sample.
        row_names_title: The heading of that column.
    """

    review: Callable[[DeviceCheck, bool], None] = log_check
    source: str | None = None
    row_names: Sequence[str] | None = None
    row_names_title: str = "name"
