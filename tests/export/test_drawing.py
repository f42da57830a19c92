import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate

from qmedr_qiskit import encodings as enc
from qmedr_qiskit.export import draw_circuit, open_boxes, save_circuit
from qmedr_qiskit.export.schematic import schematic
from qmedr_qiskit.gates import RowOracle
from qmedr_qiskit.gates.patterns import PatternFlip, PatternSign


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
    assert {"Hadamard test", "Grover^t", "QMA"} <= labels
    assert "QAE" not in labels


def test_a_control_is_a_dot_unless_the_box_would_hide_it():
    rows = RowOracle.of([[1.0, 2.0], [3.0, -1.0]])
    circuit = QuantumCircuit(3)
    circuit.append(rows.control(ctrl_state=0), [2, 0, 1])
    circuit.append(rows.control().inverse(), [0, 1, 2])
    circuit.append(rows.control(ctrl_state=0).inverse(), [1, 0, 2])
    *dotted, hidden = (item.operation for item in schematic(circuit, picture=False).data)
    assert [(box.base_gate.label, box.ctrl_state) for box in dotted] == [("O2", 0), ("O2†", 1)]
    assert hidden.label == "O2† if #0 = 0"


def test_a_pattern_shows_its_true_value_and_not_its_borrowed_qubit():
    circuit = QuantumCircuit(5)
    circuit.append(PatternFlip(2, 1, spare=True).control(ctrl_state=0), range(5))
    circuit.append(PatternSign(2, 1, spare=True).control(ctrl_state=0).inverse(), range(4))
    flip, sign = (item.operation for item in schematic(circuit, picture=False).data)
    assert (flip.base_gate.name, flip.num_qubits, flip.ctrl_state) == ("x", 4, 0b010)
    assert (sign.label, sign.num_qubits) == ("-1 if 2", 3)


def test_a_pattern_opens_only_at_depth_all():
    sign = PatternSign(3, 5, spare=False)
    assert "-1 if 5" in words(draw_circuit(sign, 3))
    assert "H" in words(draw_circuit(sign, "all"))
    assert "h" in open_boxes(sign, 1).count_ops()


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
