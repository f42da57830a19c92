"""`MEDR` on many samples, beside scikit-learn's neighbour search alone."""

from sklearn.neighbors import NearestNeighbors

from benchmarks import fits
from benchmarks.datasets import Data, gaussian
from benchmarks.measuring import measured
from benchmarks.page import Section

SHAPE = (30_000, 50)
N_NEIGHBORS = 5
GRAPH_METHODS = ("elpp", "eudp", "enpe")


def search(data: Data) -> None:
    NearestNeighbors(n_neighbors=N_NEIGHBORS).fit(data.X).kneighbors()


def fit(data: Data, method: str) -> None:
    fits.exact(data, method, n_neighbors=N_NEIGHBORS)


def run(section: Section) -> None:
    data = gaussian(*SHAPE)
    peer = measured(search, data).seconds
    rows = [["scikit-learn's `NearestNeighbors`, the search alone", f"{peer:.2f}", "1"]]
    for method in GRAPH_METHODS:
        seconds = measured(fit, data, method).seconds
        rows.append(
            [f'`MEDR("{method}")`, the whole fit', f"{seconds:.2f}", f"{seconds / peer:.2f}"]
        )
    header = f"{SHAPE[0]:,} x {SHAPE[1]} Gaussian samples, {N_NEIGHBORS} neighbours"
    section.table([header, "CPU seconds", "Ratio"], rows)
