"""The oracle queries of a whole run, against those of the first release."""

import statistics

from benchmarks import fits
from benchmarks.datasets import FACE_COMPONENTS, METHODS, faces, small
from benchmarks.page import Section, rounded

SEEDS = 3
STEPS = ("search", "anchors", "components", "digital state")

# Counted at commit 73d9d4d, on the emulator with random_state=0, in the order of METHODS.
RELEASED = {
    "iris": (1.8253e12, 3.0763e13, 1.5648e12, 1.1120e13),
    "wine": (5.4449e11, 2.2074e13, 1.0859e12, 7.3308e11),
    "ORL": (3.3959e19, 5.1933e20, 3.2050e19, 5.0299e19),
}


def run(section: Section) -> None:
    cases = [(name, data, 2) for name, data in small().items()]
    rows = []
    for name, data, m in [*cases, ("ORL", faces(section.orl)[0], FACE_COMPONENTS)]:
        for method, released in zip(METHODS, RELEASED[name], strict=True):
            runs = [fits.emulated(method, m, seed).fit(*data).resources() for seed in range(SEEDS)]
            total = statistics.median_low(each.oracle_queries for each in runs)
            middle = next(each for each in runs if each.oracle_queries == total)
            shares = (f"{middle.by_step[step].oracle_queries / total:.0%}" for step in STEPS)
            figures = map(rounded, (total, released, released / total))
            rows.append([f"{name}, {method.upper()}", *figures, *shares])
    shares_of = ("Search", "Anchors", "Components", "Reading Y")
    section.table(["Run", "Queries", "First release", "Times fewer", *shares_of], rows)
