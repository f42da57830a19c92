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
    """

    encoding: str = "factor"
    exponential: str = "qsvt"
    hermitian_form: str = "symmetric"
    evolution: str = "walk"
    window: str = "kaiser"
    readout: str = "signed"
    enpe: str = "reconstruction"

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if (value := getattr(self, name)) not in allowed:
                raise ValueError(f"{name} must be {allowed[0]!r} or {allowed[1]!r}, got {value!r}.")

    @classmethod
    def paper(cls) -> Self:
        """Every choice as the paper makes it."""
        return cls(**{name: allowed[1] for name, allowed in CHOICES.items()})

    def replace(self, **changes: str) -> Self:
        """This recipe with some choices swapped."""
        return dataclasses.replace(self, **changes)

    def __str__(self) -> str:
        changed = [name for name, allowed in CHOICES.items() if getattr(self, name) != allowed[0]]
        if len(changed) in (0, len(CHOICES)):
            return "paper" if changed else "default"
        return "default with " + ", ".join(f"{name}={getattr(self, name)}" for name in changed)


def as_recipe(recipe: object) -> Recipe:
    """A recipe from its name. The shallow one collapses the default's block-encodings."""
    if isinstance(recipe, Recipe):
        return recipe
    if not isinstance(recipe, str) or recipe not in ("default", "paper", "shallow"):
        raise ValueError(
            f"recipe must be 'default', 'paper', 'shallow' or a Recipe, got {recipe!r}."
        )
    return Recipe.paper() if recipe == "paper" else Recipe()
