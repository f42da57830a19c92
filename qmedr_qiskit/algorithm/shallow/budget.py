"""How the shallow recipe spends its shots."""

from typing import NamedTuple


class Budget(NamedTuple):
    """The choices that decide which circuits and shots a run asks for.

    Attributes:
        shots_an_eigenvalue: A phase test gets this many shots for each of H's eigenvalues.
        octave: The first round's longest evolution is 2 to this power, over the spectrum's reach.
            One octave more is worth four times the shots, and its circuits are no longer.
        refines: Whether eigenvectors may be measured roughly and then refined.
    """

    shots_an_eigenvalue: int
    octave: int
    refines: bool


BUDGETS = (Budget(256, 6, refines=False), Budget(96, 7, refines=True))
"""Each edition's, the oldest first. A stored run replays only under the one that it began with."""
