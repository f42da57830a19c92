"""What a box is called in a drawing: by its job, in plain text and typeset.

A gate's own label is left as it is, because files and stored runs are identified by it.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from qiskit.circuit import Operation

from qmedr_qiskit.encodings.base import BlockEncoding
from qmedr_qiskit.encodings.heralded import EvenPolynomial, HeraldedProduct
from qmedr_qiskit.encodings.products import Product
from qmedr_qiskit.encodings.projectors import Projector
from qmedr_qiskit.encodings.sparse import EntryOracle
from qmedr_qiskit.encodings.walks import Walk
from qmedr_qiskit.export.boxes import core_of, label_of, source_of
from qmedr_qiskit.gates.amplification import Amplified, AmplifiedStates, GroverIterate
from qmedr_qiskit.gates.analog import AnalogState
from qmedr_qiskit.gates.base import Adjoint, Controlled, LazyGate, Repeat
from qmedr_qiskit.gates.clock import WindowState
from qmedr_qiskit.gates.eigenfilter import ChebyshevFilter, EigenFilter
from qmedr_qiskit.gates.evolution import ControlledPowers
from qmedr_qiskit.gates.multiplexer import Multiplexer
from qmedr_qiskit.gates.phase_estimation import PhaseEstimation
from qmedr_qiskit.gates.reversible import Lookup
from qmedr_qiskit.gates.selected import Selected
from qmedr_qiskit.gates.states import RowStates
from qmedr_qiskit.gates.transformed import Transformed

# For a label of this package's gates: the name to show, and a note below it where there is room.
_JOBS = {
    "O1": ("O1", "norms"),
    "O2": ("O2", "rows"),
    "O3": ("O3", "weights"),
    "O_χ": ("O_χ", "compare"),
    "O_entry": ("O_entry", "sparse\nentries"),
    "O_position": ("O_position", "their\ncolumns"),
    "QAE": ("QAE", "amplitude\nestimation"),
    "QPE": ("QPE", "phase\nestimation"),
    "QMA": ("QMA", "multiply\nand add"),
    "QMA†": ("QMA†", "multiply\nand subtract"),
    "QROM": ("QROM", "read the\ntable"),
    "Kaiser": ("Kaiser", "window"),
    "rectangular": ("uniform", "window"),
    "gradient": ("phase gradient", ""),
    "Π_j": ("filter Π_j", ""),
    "Ψ": ("Ψ", "estimate all\neigenvalues"),
    "φ": ("φ", "amplify the\neigenvalues\nfound"),
    "v_j": ("v_j", "prepare\ncomponent"),
    "U_f": ("U_f", "square\nroot"),
    "U_λ": ("U_λ", "eigenvalue\nto index"),
    "U_x": ("U_x", "anchors"),
    "CU(j)": ("CU(j)", "index to\neigenvalue"),
    "CR(ξ)": ("CR(ξ)", "rescale"),
    "<x|v>": ("⟨x|v⟩", "from the\nangle"),
    "<x|v>²": ("⟨x|v⟩²", "from the\nangle"),
    "‖x‖⟨x|v⟩": ("‖x‖⟨x|v⟩", "from the\nangle"),
    "flatten": ("flatten", "to read\nthe signs"),
}

# What a table of rotations does, by the gate that it is a step of.
_ROTATIONS: tuple[tuple[type, str], ...] = (
    (PhaseEstimation, "ramp"),
    (EigenFilter, "shift by θ_j"),
    (RowStates, "load"),
    (WindowState, "load"),
    (EntryOracle, "load entry"),
    (Projector, "rescale"),
    (EvenPolynomial, "QSVT angle"),
)

_MATHEMATICS = {
    r"exp\((-?)S([12])(/2|)\)": r"\\exp(\1S_\2\3)",
    r"([SO])([123])": r"\1_\2",
    r"O_(entry|position)": r"O_\\mathrm{\1}",
    r"O_χ|U_[fxλ]|[vΠθ]_j": r"\g<0>",
    r"‖x‖⟨x\|v⟩": r"\\|x_i\\|\\langle x_i|v_j\\rangle",
    r"⟨x\|v⟩²": r"\\langle x_i|v_j\\rangle^2",
    r"⟨x\|v⟩": r"\\langle x_i|v_j\\rangle",
}
_SYMBOL = re.compile(rf"(?<!\w)(?:{'|'.join(_MATHEMATICS)})(?!\w)")
_DAGGER = r"$^\dagger$"


class Caption(NamedTuple):
    """A box's name as `text`, and for matplotlib as `mathtext`, which is None if it must stay text.

    A picture adds the `note`, which is mathtext too, in a box that is tall enough.
    """

    text: str
    mathtext: str | None = None
    note: str = ""

    @classmethod
    def of(cls, text: str, note: str = "") -> Caption:
        """A caption in which this package's symbols are typeset, and nothing else is."""
        if set(text) & set("$\\"):  # matplotlib cannot escape these beside mathematics
            return cls(text)
        return cls(text, _typeset(text), "" if set(note) & set("$\\") else _typeset(note))

    def raised(self, exponent: str) -> Caption:
        """The caption of a power, or with "†" of the inverse."""
        outside = re.sub(r"\(.*?\)", "", self.text)
        left, right = "()" if re.search("[·^†² ]", outside) else ("", "")
        plain, typeset = (
            ("†", _DAGGER) if exponent == "†" else (f"^{exponent}", f"$^{{{exponent}}}$")
        )
        mathtext = self.mathtext and f"{left}{self.mathtext}{right}{typeset}".replace("$$", "")
        return self._replace(text=f"{left}{self.text}{right}{plain}", mathtext=mathtext)


def caption_of(box: Operation, parent: Operation | None = None) -> Caption:
    """The caption of `box`, which is a step of `parent`. Controls are not part of it."""
    label = label_of(box)
    if not isinstance(box, LazyGate):
        return _foreign(box, label)
    if (source := source_of(box)) is not box and label == label_of(source):
        return caption_of(source, parent)
    if isinstance(box, Controlled) and label == f"c-{label_of(box.gate)}":
        return caption_of(box.gate, parent)
    if isinstance(box, Adjoint) and label == f"{label_of(box.gate)}†":
        return caption_of(box.gate, parent).raised("†")
    encoded = getattr(box, "encoding", None)  # what `BlockEncoding.adjoint` keeps
    if isinstance(encoded, BlockEncoding) and label == f"{label_of(encoded)}†":
        return caption_of(encoded, parent).raised("†")
    if isinstance(box, Repeat) and label == f"{label_of(box.gate)}^{box.times}":
        once = caption_of(box.gate, parent)
        return once if box.times == 1 else once.raised(str(box.times))
    if isinstance(box, ControlledPowers):
        return caption_of(box.evolution).raised("t")
    return Caption.of(*_job(box, label, parent and core_of(parent)))


def _foreign(box: Operation, label: str) -> Caption:
    """One of Qiskit's gates, or of the user's."""
    if getattr(box, "label", None) is None and box.name in ("qft", "qft_dg"):
        return Caption.of("QFT" if box.name == "qft" else "QFT†")
    return Caption(re.sub("_dg$", "†", label))


def _job(box: LazyGate, label: str, parent: Operation | None) -> tuple[str, str]:
    """The name and the note of one of this package's gates."""
    if isinstance(box, Multiplexer) and label == f"R{box.axis} table":
        return _rotation_job(box, parent), ""
    if isinstance(box, AnalogState):
        return "prepare Y", "if the\nancillas\nend as 0"
    if isinstance(box, Amplified | AmplifiedStates) and label.startswith("amplify"):
        inner = box.iterate.preparation if isinstance(box, Amplified) else box.family
        return caption_of(inner).text, f"amplified\n×{box.rounds}"
    if isinstance(box, GroverIterate):
        return label, f"on {caption_of(box.preparation).text}".replace(" test", "\ntest")
    if isinstance(box, Walk):
        return label, f"walk on{_factors(box.unitary)}"
    if isinstance(box, PhaseEstimation) and isinstance(box.evolution, Walk):
        return label, f"phase estimation\nof the walk on{_factors(box.evolution.unitary)}"
    if isinstance(box, EigenFilter | ChebyshevFilter):
        walk = box.evolution if isinstance(box, EigenFilter) else box.walk
        note = f"by the walk on{_factors(walk.unitary)}" if isinstance(walk, Walk) else ""
        return _JOBS.get(label, (label,))[0], note
    if isinstance(box, Selected) and isinstance(first := box.choices[0], EvenPolynomial):
        return label, f"by QSVT of{_factors(first.unitary)}"
    if isinstance(box, EvenPolynomial) and (found := re.fullmatch(r"filter\((.*), (.*)\)", label)):
        return "filter", f"keeps {found[1]}, by\nQSVT of{_factors(box.unitary)}\n({found[2]})"
    if isinstance(box, BlockEncoding):  # its label names a matrix, and may be the user's
        lifts = isinstance(parent, Transformed) or _is_lifted_filter(parent)
        if lifts and label.startswith("exp("):
            return "lift", label
        is_b = label == "B" and isinstance(box, Product | HeraldedProduct)
        return label, f"= {_factors(box).strip()}" if is_b else ""
    if isinstance(box, RowStates) and label == "prepare" and parent is not None:
        return "weights" if isinstance(parent, BlockEncoding | ChebyshevFilter) else label, ""
    return _JOBS.get(label, (label, ""))


def _rotation_job(box: Multiplexer, parent: Operation | None) -> str:
    if isinstance(parent, Lookup):
        return "write bit" if box.num_qubits - box.gating > parent.widths[0] else "undo phase"
    otherwise = "set phase" if box.axis == "z" else "rotate"
    return next((job for kind, job in _ROTATIONS if isinstance(parent, kind)), otherwise)


def _is_lifted_filter(gate: Operation | None) -> bool:
    return isinstance(gate, HeraldedProduct) and label_of(gate.right).startswith("filter")


def _factors(gate: Operation) -> str:
    """The end of a note: a product's two factors on a line each, or any other gate's label."""
    if isinstance(gate, Product | HeraldedProduct):
        return f"\n{label_of(gate.left)}\n· {label_of(gate.right)}"
    return f" {label_of(gate)}"


def _typeset(text: str) -> str:
    def formula(found: re.Match[str]) -> str:
        matches = ((re.fullmatch(pattern, found[0]), tex) for pattern, tex in _MATHEMATICS.items())
        return next(f"${match.expand(tex)}$" for match, tex in matches if match)

    typeset = _SYMBOL.sub(formula, text).replace("exp(-", "exp(−")
    return re.sub("(?<![†²])†", lambda _: _DAGGER, typeset).replace("$$", "")
