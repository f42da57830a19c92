"""What the choice of `scaling` does to ELPP's accuracy on the faces."""

from benchmarks import fits
from benchmarks.datasets import faces
from benchmarks.faces import recognised
from benchmarks.page import Section

DIVISORS = {
    "joint": "the larger of their spectral norms",
    "spectral": "each its own spectral norm",
    "frobenius": "each its own Frobenius norm",
    "trace": "each its own trace",
}
COMPONENTS = (5, 10, 20, 40)


def run(section: Section) -> None:
    train, test = faces(section.orl)
    rows = []
    for scaling, divisor in DIVISORS.items():
        exact = (fits.exact(train, "elpp", m, scaling=scaling) for m in COMPONENTS)
        accuracies = (f"{recognised(fit, train, test):.1f}%" for fit in exact)
        rows.append([f'`"{scaling}"`: {divisor}', *accuracies])
    section.table(["S1 and S2 are divided by", *(f"m = {m}" for m in COMPONENTS)], rows)
