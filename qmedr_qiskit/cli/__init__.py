"""The `qmedr` command.

A command's module imports numerical libraries only inside its functions, so that `--help` is quick.
"""

from qmedr_qiskit.cli.app import main

__all__ = ["main"]
