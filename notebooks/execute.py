"""Run the notebooks, or those that are named, and save their outputs in place."""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

from qmedr_qiskit.atomic import write_atomically


def executed(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """The notebook with fresh outputs, run from an empty folder. An error in a cell is raised."""
    # A headless default such as Agg would keep the pictures out of the outputs.
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as folder:
        sockets = {"transport": "ipc", "ip": f"{folder}/kernel"} if os.name == "posix" else {}
        kernel = AsyncKernelManager(kernel_name="python3", **sockets)
        client = NotebookClient(notebook, kernel, record_timing=False, coalesce_streams=True)
        return client.execute(cwd=folder, env=environment, cleanup_kc=True)


if __name__ == "__main__":
    for path in [*map(Path, sys.argv[1:])] or sorted(Path(__file__).parent.glob("*.ipynb")):
        print(path.name, flush=True)
        notebook = executed(nbformat.read(path, as_version=4))
        write_atomically(path, (nbformat.writes(notebook) + "\n").encode())
