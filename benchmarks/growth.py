"""The emulator's time and memory on ten times the samples, and on ten times the features."""

import numpy as np

from benchmarks import fits
from benchmarks.datasets import METHODS, Data, small, with_spectrum
from benchmarks.measuring import allocated, measured
from benchmarks.page import Section, rounded


def run(section: Section) -> None:
    rows = []
    for name, pair in _pairs().items():
        for method in METHODS:
            before, after = (measured(fits.quantum, data, method, repeats=2) for data in pair)
            few, many = (allocated(fits.quantum, data, method) for data in pair)
            ratios = after.seconds / before.seconds, after.peak / before.peak, many / few
            rows.append([f"{name}, {method.upper()}", *map(rounded, ratios)])
    section.table(["Growth", "Time", "Peak of the process", "Peak allocated by the fit"], rows)


def _pairs() -> dict[str, tuple[Data, Data]]:
    iris = small()["iris"]
    noise = np.random.default_rng(0).normal(scale=0.05, size=(1500, 4))
    more = Data(np.tile(iris.X, (10, 1)) + noise, np.tile(iris.y, 10))
    narrow, wide = (
        Data(with_spectrum(100, M, 1 / np.arange(1, 100)), np.arange(100) % 4) for M in (500, 5000)
    )
    return {"150 to 1,500 samples": (iris, more), "500 to 5,000 features": (narrow, wide)}
