"""Write the gallery: an OpenQASM 3 file and a drawing of each exhibit, and the index page."""

import sys
from pathlib import Path

import pipeline
from exhibits import SECTIONS, Exhibit

from qmedr_qiskit.atomic import write_atomically
from qmedr_qiskit.export import save_circuit
from qmedr_qiskit.resources import count

INTRODUCTION = """\
# Circuit gallery

A small instance of each building block and each stage, as a drawing and as OpenQASM 3. A file
loads with `qiskit.qasm3.load`, without this package. For the circuits of your own data, and for how
to read a drawing, see [exporting](../docs/export.md).

`make gallery` writes this page and its files from [exhibits.py](exhibits.py). The tests load each
file and check its action.

| Name | Value |
|---|---|
| X | Four samples: (0.6, 0.8), (−0.8, 0.6), (0, −2/3) and (−1/3, 0) |
| A | [[0.5, −0.2], [0.1, 0.3]] |
| L | The Laplacian of four nodes and two edges: 0–1 of weight 1, and 2–3 of weight 0.5 |
| S | GᵀG, with eigenvalues cos²(π/8) and sin²(π/8) for v₁ = (0.8, 0.6) and v₂ = (−0.6, 0.8) |

Where the ancillas of a block-encoding start and end as 0, it applies its matrix divided by α.
In a drawing, a wire with no number passes behind its box, `A if #0 = 1` is A under the control of
the box's wire 0, and an `Rz table` or `Ry table` is a rotation whose angle the other wires choose.
"""


def entry(exhibit: Exhibit) -> str:
    """An exhibit's part of the index page."""
    name, cost = exhibit.name, count(exhibit.circuit)
    return (
        f"### {exhibit.title}\n\n{exhibit.text}\n\n"
        f"[{name}.qasm](qasm/{name}.qasm): {cost.qubits} qubits, {cost.two_qubit_gates:,} CX.\n\n"
        f"![{exhibit.title}](drawings/{name}.png)\n"
    )


def generate(folder: Path) -> None:
    """Write the gallery into `folder`, and remove the files of exhibits that are gone."""
    page, written = [INTRODUCTION], set()
    for heading, exhibits in SECTIONS.items():
        page.append(f"## {heading}\n")
        for exhibit in exhibits():
            program = folder / "qasm" / f"{exhibit.name}.qasm"
            drawing = folder / "drawings" / f"{exhibit.name}.png"
            exhibit.circuit.name = exhibit.title
            save_circuit(exhibit.circuit, program)
            save_circuit(exhibit.circuit, drawing, exhibit.depth)
            page.append(entry(exhibit))
            written |= {program, drawing}
    write_atomically(folder / "README.md", "\n".join(page).encode())
    for stale in {*folder.glob("qasm/*.qasm"), *folder.glob("drawings/*.png")} - written:
        stale.unlink()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        generate(Path(sys.argv[1]))
    else:
        generate(Path(__file__).parent)
        pipeline.save()
