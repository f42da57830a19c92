"""QPY that names no class of this package."""

from __future__ import annotations

from pathlib import Path

from qiskit import QuantumCircuit, qpy
from qiskit.circuit import Gate, Instruction, Operation

from qmedr_qiskit.export.boxes import inside, is_box

BYTES_PER_GATE = 55


def write_qpy(circuit: QuantumCircuit, path: Path) -> None:
    """Write the circuit with every box as a plain gate that carries its definition.

    Qiskit's own boxes are replaced too: it loads some, such as an inverse `StatePreparation`, as
    another gate (qiskit 17000).
    """
    with path.open("wb") as stream:
        qpy.dump(_plain(circuit, {}), stream)


def _plain(
    circuit: QuantumCircuit, done: dict[int, tuple[Operation, Instruction]]
) -> QuantumCircuit:
    result = circuit.copy_empty_like()
    for item in circuit.data:
        if item.is_control_flow():
            blocks = [_plain(block, done) for block in item.operation.blocks]
            item = item.replace(operation=item.operation.replace_blocks(blocks))
        elif is_box(item):
            box = item.operation
            if id(box) not in done:  # the entry holds the box, so its id is not used again
                done[id(box)] = box, _box(box, _plain(inside(box), done))
            item = item.replace(operation=done[id(box)][1])
        result.append(item, copy=False)
    return result


def _box(box: Operation, definition: QuantumCircuit) -> Instruction:
    # Aer and the transpiler take a gate called `mcx` or `diagonal` for their own.
    name = "qmedr_" + box.name.removeprefix("qmedr_")
    label = getattr(box, "label", None) or box.name
    if isinstance(box, Gate) or all(isinstance(item.operation, Gate) for item in definition.data):
        plain = Gate(name, box.num_qubits, [], label)
    else:
        plain = Instruction(name, box.num_qubits, box.num_clbits, [], label)
    plain.definition = definition
    return plain
