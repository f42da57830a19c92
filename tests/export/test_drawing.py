import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate

from qmedr_qiskit import encodings as enc
from qmedr_qiskit.export import draw_circuit, open_boxes, save_circuit
from qmedr_qiskit.export.schematic import schematic
from qmedr_qiskit.gates import HadamardTest, RowOracle


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def words(figure):
    return {text.get_text().strip() for text in figure.axes[0].texts}


def test_a_wide_stage_gets_one_wire_for_qubits_that_go_together(iris_fit):
    circuit = iris_fit.circuit("digital")
    drawn = schematic(circuit, picture=False)
    assert drawn.num_qubits <= 10 < 60 < circuit.num_qubits
    assert drawn.qregs[0].name == "sample[0:8]"
    assert drawn.count_ops()["measure"] == 3
    assert {"QAE", "O1", "QMA"} <= words(draw_circuit(circuit))


def test_depth_opens_boxes_but_not_long_ones(iris_fit):
    labels = words(draw_circuit(iris_fit.circuit("digital"), 1))
    assert {"Hadamard test", "QMA"} <= labels
    assert "QAE" not in labels


def test_controls_are_drawn_as_dots_with_their_state():
    rows = RowOracle.of([[1.0, 2.0], [3.0, -1.0]])
    drawn = schematic(open_boxes(HadamardTest(rows, rows.labelled("v"))), picture=False)
    boxes = [item.operation for item in drawn.data if item.name != "h"]
    assert [(box.base_gate.label, box.ctrl_state) for box in boxes] == [("O2", 0), ("v", 1)]


def test_it_draws_on_given_axes():
    figure = Figure()
    assert draw_circuit(enc.from_matrix([[1.0, 2.0]]), 1, ax=figure.subplots()) is figure
    assert {"O3", "O2†"} <= words(figure)


@pytest.mark.parametrize(
    ("suffix", "start"),
    [(".png", b"\x89PNG"), (".SVG", b"<?xml"), (".pdf", b"%PDF"), (".txt", b" ")],
)
def test_each_format_is_written_and_labels_stay_text(tmp_path, suffix, start):
    circuit = QuantumCircuit(QuantumRegister(2, r"a$\b{_"))
    circuit.append(Gate("own", 2, [], label="$\\frac{$\x1b[2J"), [0, 1])
    save_circuit(circuit, path := tmp_path / f"c{suffix}")
    assert path.read_bytes().startswith(start)
    assert plt.get_fignums() == []
    if suffix == ".txt":
        assert "$\\frac{$ [2J" in path.read_text("utf-8")
