"""Whole runs on Aer, against the same runs on the emulator."""

from functools import partial

from benchmarks import fits
from benchmarks.datasets import METHODS, gaussian, small
from benchmarks.measuring import measured
from benchmarks.page import Section, rounded


def run(section: Section) -> None:
    sets = small()
    cases = [
        (f"{name}, {method.upper()}", data, {"method": method})
        for name, data in sets.items()
        for method in METHODS
    ]
    cases += [
        ("wine, ELPP, spectral scaling", sets["wine"], {"scaling": "spectral"}),
        ("6 × 8, ELPP", gaussian(6, 8), {"n_neighbors": 2}),
    ]
    rows = []
    for name, data, problem in cases:
        aer, emulator = (
            measured(partial(fits.quantum, backend=backend, **problem), data, repeats=1)
            for backend in ("aer", "emulator")
        )
        error = fits.error(data, aer.result, fits.exact(data, **problem))
        ratios = aer.seconds / emulator.seconds, aer.peak / emulator.peak
        rows.append([name, *map(rounded, (error, aer.seconds, *ratios))])
    header = ["Run", "Error / allowed", "Seconds", "Time / emulator's", "Memory / emulator's"]
    section.table(header, rows)
