"""The choices in which the default algorithm differs from the paper's."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Self

CHOICES = {
    "encoding": ("factor", "paper"),
    "exponential": ("qsvt", "lcu"),
    "hermitian_form": ("symmetric", "dilation"),
    "evolution": ("walk", "simulation"),
    "window": ("kaiser", "rectangular"),
    "readout": ("signed", "squared"),
    "enpe": ("reconstruction", "paper"),
}
"""For each choice, the default and then the paper's."""

_LEAN_CHOICES = {"base": ("default", "lean"), "tables": ("full", "qr")}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How the three steps are built. `Recipe()` is the default and `Recipe.paper()` the paper's.

    Attributes:
        encoding: `"factor"` encodes the G of S = G^T G. `"paper"` takes sparse-access products
            and density operators.
        exponential: `"qsvt"` is one polynomial. `"lcu"` is Lemma 1's sum of simulations.
        hermitian_form: `"symmetric"` has the eigenvectors of exp(-S2) exp(S1). `"dilation"` is
            Appendix B's, and gives its singular values and right singular vectors.
        evolution: Phase estimation of a quantum `"walk"`, or of Hamiltonian `"simulation"`.
        window: `"kaiser"`, or `"rectangular"` with the paper's guard bits.
        readout: `"signed"` projections, or the paper's `"squared"` ones, which give |Y|.
        enpe: ENPE's S1 is the `"reconstruction"` error, or the `"paper"`'s X^T W X.
        base: The recipe that these choices vary, `"default"` or `"lean"`. The lean one takes no
            choice but `tables`.
        tables: The lean recipe's oracles hold each G in `"full"`, or only the triangular factor of
            its `"qr"` decomposition, which has the same G^T G.
    """

    encoding: str = "factor"
    exponential: str = "qsvt"
    hermitian_form: str = "symmetric"
    evolution: str = "walk"
    window: str = "kaiser"
    readout: str = "signed"
    enpe: str = "reconstruction"
    base: str = "default"
    tables: str = "full"

    def __post_init__(self) -> None:
        for name, allowed in (CHOICES | _LEAN_CHOICES).items():
            if (value := getattr(self, name)) not in allowed:
                raise ValueError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, got {value!r}.")
        if self.base == "lean" and self.replace(base="default", tables="full") != Recipe():
            raise ValueError("The lean recipe has one choice, tables. Vary Recipe() for the rest.")
        if self.base != "lean" and self.tables != "full":
            raise ValueError("tables='qr' is the lean recipe's choice. Start from Recipe.lean().")

    @classmethod
    def lean(cls) -> Self:
        """The steps sized to run gate by gate, as `recipe="lean"`."""
        return cls(base="lean", tables="qr")

    @classmethod
    def paper(cls) -> Self:
        """Every choice as the paper makes it."""
        return cls(**{name: allowed[1] for name, allowed in CHOICES.items()})

    def replace(self, **changes: str) -> Self:
        """This recipe with some choices swapped."""
        return dataclasses.replace(self, **changes)

    def __str__(self) -> str:
        if self.base == "lean":
            return "lean" if self.tables == "qr" else "lean with tables=full"
        changed = [name for name, allowed in CHOICES.items() if getattr(self, name) != allowed[0]]
        if len(changed) in (0, len(CHOICES)):
            return "paper" if changed else "default"
        return "default with " + ", ".join(f"{name}={getattr(self, name)}" for name in changed)
