"""Amplitude amplification of any circuit, given the outcomes to amplify."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Integral, Real

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from qmedr_qiskit.gates.amplification import Amplified, GroverIterate, best_rounds
from qmedr_qiskit.gates.arguments import check_width
from qmedr_qiskit.gates.base import Chain, LazyGate, Step
from qmedr_qiskit.gates.comparator import IntervalOracle
from qmedr_qiskit.gates.preparation import Preparation, Register


def amplify(
    source: QuantumCircuit | Gate,
    marked: int | str | Iterable[int | str],
    rounds: int | None = None,
    *,
    probability: float | None = None,
    register: Register = None,
) -> QuantumCircuit:
    """Amplitude amplification: prepare a state, then make its marked outcomes more likely.

    If they have probability sin²(a) in the state, they have sin²((2 rounds + 1) a) afterwards,
    and keep their proportions among themselves. Give either `rounds` or `probability`.

    Args:
        source: A circuit or gate that prepares the state from |0>. It may end in measurements.
        marked: An outcome of `register`, or several: whole numbers, a `range`, or bit strings as
            Qiskit writes them, with the register's first qubit last.
        rounds: The number of Grover iterations.
        probability: The probability of the marked outcomes before amplification. The number of
            iterations is then the one that first brings it nearest to 1.
        register: A register of `source`, its name, or a list of qubits with the lowest bit first.
            By default, all qubits.

    Returns:
        A circuit with the registers and the final measurements of `source`.

    Raises:
        ValueError: If `source` cannot be undone, an outcome does not fit the register, or not
            exactly one of `rounds` and `probability` is given.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> from qiskit.quantum_info import Statevector
        >>> uniform = QuantumCircuit(2)
        >>> _ = uniform.h([0, 1])
        >>> Statevector(amplify(uniform, "10", probability=1 / 4)).probabilities().round(6)
        array([0., 0., 1., 0.])
    """
    if (rounds is None) == (probability is None):
        raise ValueError("Give either rounds, or the probability of the marked outcomes.")
    if rounds is None:
        rounds = best_rounds(checked_probability("probability", probability))
    check_width("rounds", rounds)
    preparation = Preparation(source)
    qubits = preparation.qubits(register)
    iterate = GroverIterate(preparation.gate, Step(_oracle(marked, len(qubits)), qubits))
    return preparation.circuit([Step(Amplified(iterate, rounds), range(iterate.num_qubits))])


def checked_probability(name: str, value: object) -> float:
    """`value`, if it is a probability above 0."""
    if not isinstance(value, Real) or not 0 < float(value) <= 1:
        raise ValueError(f"{name} must be above 0 and at most 1, got {value!r}.")
    return float(value)


def _oracle(marked: int | str | Iterable[int | str], bits: int) -> LazyGate:
    """-1 on the marked outcomes: one `IntervalOracle` for each run of consecutive ones."""
    runs: list[list[int]] = []
    if isinstance(marked, range) and marked and marked.step == 1:  # it may be too long to list
        runs.append([_outcome(marked[0], bits), _outcome(marked[-1], bits) + 1])
    else:
        if isinstance(marked, str) or not isinstance(marked, Iterable):
            marked = [marked]
        for outcome in sorted({_outcome(each, bits) for each in marked}):
            if runs and runs[-1][1] == outcome:
                runs[-1][1] += 1
            else:
                runs.append([outcome, outcome + 1])
    if not runs:
        raise ValueError("No outcome is marked, so there is nothing to amplify.")
    oracles = [IntervalOracle(bits, low, high) for low, high in runs]
    if len(oracles) == 1:
        return oracles[0]
    return Chain(bits, [Step(oracle, range(bits)) for oracle in oracles], "O_χ")


def _outcome(value: object, bits: int) -> int:
    if isinstance(value, str) and len(value) == bits and set(value) <= {"0", "1"}:
        return int(value, 2)
    if isinstance(value, Integral) and not isinstance(value, bool) and 0 <= int(value) < 1 << bits:
        return int(value)
    raise ValueError(
        f"A marked outcome must be a whole number from 0 to {(1 << bits) - 1} or a string of "
        f"{bits} bits, got {value!r}."
    )
