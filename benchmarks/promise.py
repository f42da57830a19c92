"""How often the accuracy promise fails, over many seeds."""

import numpy as np
from scipy.stats import binomtest

from benchmarks import fits
from benchmarks.datasets import METHODS, small
from benchmarks.page import Section, rounded

SEEDS = 200
SIGNIFICANCE = 0.05


def run(section: Section) -> None:
    iris, allowed = small()["iris"], fits.emulated().failure_probability
    rows, chances = [], []
    for method in METHODS:
        truth = fits.exact(iris, method)
        errors = np.array(
            [fits.error(iris, fits.quantum(iris, method, seed=s), truth) for s in range(SEEDS)]
        )
        failures = int(np.count_nonzero(errors > 1))
        chances.append(binomtest(failures, SEEDS, allowed, alternative="greater").pvalue)
        spread = rounded(np.median(errors)), rounded(errors.max())
        rows.append([method.upper(), f"{failures} of {SEEDS}", *spread])
    section.table(["Method", "Failures", "Median error / allowed", "Worst"], rows)
    section.target(
        f"a one-sided binomial test at {SIGNIFICANCE:.0%} accepts a failure rate of {allowed:.0%}",
        min(chances) >= SIGNIFICANCE,
    )
