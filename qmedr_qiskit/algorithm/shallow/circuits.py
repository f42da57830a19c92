"""The shallow recipe's two kinds of circuit. Neither is told anything of H's eigenvectors."""

from __future__ import annotations

from collections.abc import Sequence

from qiskit.circuit import Gate
from qiskit.circuit.library import CXGate, HGate, PhaseGate, XGate

from qmedr_qiskit.algorithm.shallow.blocks import Evolutions
from qmedr_qiskit.gates.layout import Layout
from qmedr_qiskit.gates.states import uniform

Probe = tuple[Gate, float]
"""A controlled evolution for a time t, and a phase φ to put on its control.

Between two Hadamards, the control ends as 0 with probability cos²((λt + φ)/2) for eigenvalue λ.
"""


def phase_test(name: str, evolutions: Evolutions, probe: Probe) -> Layout:
    """One step of iterative phase estimation. The bit's ±1 mean is that of cos(λt + φ) over λ.

    It starts from the paper's entangled state, whose `feature` half is an equal mixture of H's
    eigenvectors, whatever they are.
    """
    layout = Layout(name)
    copy = layout.add("copy", evolutions.num_qubits)
    feature = layout.add("feature", evolutions.num_qubits)
    layout.extend(uniform(evolutions.size, feature))
    for pair in zip(feature, copy, strict=True):
        layout.append(CXGate(), pair)
    phase = layout.add("phase", 1)
    _interfere(layout, probe, feature, phase[0])
    layout.measure(phase=phase)
    return layout


def overlap_test(
    name: str, evolutions: Evolutions, probes: Sequence[Probe], anchor: int, shift: int
) -> Layout:
    """Filter one eigenvector w out of |anchor>, then run a Hadamard test of |f> -> |f xor shift>.

    Among the shots whose `phase` register is 0, P(test = 0, f) - P(test = 1, f) is the signed
    product w[f] w[f xor shift]. A shift of 0 needs no test qubit. Pooled over all anchors, the
    input is an equal mixture too, without the qubits and gates of a `copy` register.
    """
    layout = Layout(name)
    feature = layout.add("feature", evolutions.num_qubits)
    for qubit in _ones(anchor, feature):
        layout.append(XGate(), [qubit])
    phase = layout.add("phase", len(probes))
    for probe, qubit in zip(probes, phase, strict=True):
        _interfere(layout, probe, feature, qubit)
    test = layout.add("test", 1 if shift else 0)
    if shift:
        layout.append(HGate(), test)
        for qubit in _ones(shift, feature):
            layout.append(CXGate(), test, [qubit])
        layout.append(HGate(), test)
    layout.measure(feature=feature, test=test, phase=phase)
    return layout


def _ones(value: int, register: range) -> list[int]:
    return [qubit for bit, qubit in enumerate(register) if value >> bit & 1]


def _interfere(layout: Layout, probe: Probe, feature: range, control: int) -> None:
    evolution, phase = probe
    layout.append(HGate(), [control])
    layout.append(evolution, feature, [control])
    layout.append(PhaseGate(phase), [control])
    layout.append(HGate(), [control])
