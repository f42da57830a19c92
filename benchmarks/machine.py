"""What the figures were measured on."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks.page import Section


def run(section: Section) -> None:
    cpuinfo = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    libraries = (f"{name} {version(name)}" for name in ("qiskit", "qiskit-aer", "numpy", "scipy"))
    section.say(
        f"Measured on one thread of {models[0] if models else platform.machine()}, with Python "
        f"{platform.python_version()}, {', '.join(libraries)}."
    )
