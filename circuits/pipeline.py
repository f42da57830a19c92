"""Draw the diagram of the whole pipeline, for docs/algorithm.md."""

from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from qmedr_qiskit.atomic import atomic_path

PATH = Path(__file__).parents[1] / "docs" / "images" / "pipeline.png"

CLASSICAL, QUANTUM = ("#fdf3e1", "#a8660a"), ("#e3eefc", "#1c54a8")  # the lane, and its ink
PITCH, WIDTH = 2.55, 2.2  # of the columns, in inches
ROWS = (4.65, 0.95), (3.15, 1.15), (0.25, 1.85)  # the bottom and the height of each
BORDER = 2.62  # between the lanes
LINE = 0.235


class Box(NamedTuple):
    """A titled box of a few lines. The last row is the quantum one."""

    column: int
    row: int
    title: str
    text: str

    def at(self, across: float, up: float) -> tuple[float, float]:
        """The point at these fractions of its width and height."""
        bottom, height = ROWS[self.row]
        return self.column * PITCH + across * WIDTH, bottom + up * height


DATA = Box(0, 0, "Data $X$", "$N$ samples $x_i$\nof $M$ features")
GRAPH = Box(1, 0, "Graph", "neighbours or classes\ndefine $S_1$ and $S_2$")
TABLES = Box(0, 1, "Tables", "rows and norms of $X$,\nand of a factor $G$\nof each $S = G^TG$")
ANGLES = Box(1, 1, "QSVT angles", "for a polynomial near exp,\nfrom the norms\nof $S_1$ and $S_2$")
SEARCH = Box(
    2, 1, "Dürr–Høyer search", "moves the threshold\nto the best eigenvalue\nmeasured so far"
)
FOUND = Box(
    3,
    1,
    "Eigenvalues",
    "$\\lambda_1, \\ldots, \\lambda_m$ of\n$\\exp(-S_2)\\,\\exp(S_1)$,\nand their gaps",
)
RESULT = Box(4, 1, "Embedding $Y$", "$N \\times m$ numbers\n$y_{ij} = x_i \\cdot v_j$")
ORACLES = Box(
    0,
    2,
    "Oracles",
    "$O_1$ writes $\\|x_i\\|$\n$O_2$ prepares $|x_i\\rangle$\n$O_3$ superposes all $i$",
)
STEP_1 = Box(
    1,
    2,
    "Step 1: the matrix",
    "each exponential by QSVT\n\n$B = \\exp(S_1/2)\\,\\exp(-S_2/2)$\n\n"
    "$B^\\dagger B$ has the eigenvalues",
)
STEP_2 = Box(
    2,
    2,
    "Step 2: eigenvalues",
    "phase estimation\non a quantum walk of $B$\n\n"
    "Grover iterations favour\nwhat beats the threshold",
)
STEP_3 = Box(
    3,
    2,
    "Step 3: components",
    "a filter keeps eigenvector $j$,\nwhich is lifted to $|v_j\\rangle$\n\n"
    "amplitude estimation\nof each $\\langle x_i|v_j\\rangle$",
)
STATE = Box(4, 2, "Digital state", "$\\sum_{ij}\\, |i\\rangle\\, |j\\rangle\\, |y_{ij}\\rangle$")

NOTE = (
    "The default recipe. No matrix exponential is computed in the upper lane:\n"
    "the eigenvalues and $Y$ come from measured bits."
)

BOXES = DATA, GRAPH, TABLES, ANGLES, SEARCH, FOUND, RESULT, ORACLES, STEP_1, STEP_2, STEP_3, STATE
RIGHTWARDS = (
    *((DATA, GRAPH), (SEARCH, FOUND)),
    *((ORACLES, STEP_1), (STEP_1, STEP_2), (STEP_2, STEP_3), (STEP_3, STATE)),
)
DOWNWARDS = (
    *((DATA, TABLES, ""), (GRAPH, ANGLES, "")),
    *(
        (TABLES, ORACLES, "as gates"),
        (ANGLES, STEP_1, "as gates"),
        (FOUND, STEP_3, "aim the filter"),
    ),
)


def draw_box(ax: Axes, box: Box) -> None:
    """The frame, the title, and the lines centred below it."""
    ink, height = (QUANTUM if box.row == 2 else CLASSICAL)[1], ROWS[box.row][1]
    style = "round,pad=0,rounding_size=0.08"
    ax.add_patch(FancyBboxPatch(box.at(0, 0), WIDTH, height, style, fc="white", ec=ink, lw=1.4))
    x, top = box.at(0.5, 1)
    ax.text(x, top - 0.27, box.title, ha="center", size=11.5, weight="bold", color=ink)
    lines = box.text.split("\n")
    first = top - height / 2 - 0.19 + LINE * (len(lines) - 1) / 2
    for k, line in enumerate(lines):
        ax.text(x, first - k * LINE, line, ha="center", size=15 if box is STATE else 10.5)


def draw_arrow(
    ax: Axes, start: tuple[float, float], end: tuple[float, float], text: str = ""
) -> None:
    """An arrow, with `text` to the right of where it crosses from one lane to the other."""
    style = {"arrowstyle": "-|>", "color": "0.2", "lw": 1.4, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style)
    ax.text(start[0] + 0.07, BORDER, text, va="center", size=10, style="italic")


def diagram() -> Figure:
    """What a classical computer does, above what the circuits do."""
    left, right, top = -0.65, 4 * PITCH + WIDTH + 0.2, 5.8
    figure = Figure(figsize=(right - left, top))
    ax = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(0, top))
    ax.set_axis_off()
    lanes = ("CLASSICAL", CLASSICAL, BORDER + 0.15, top), ("QUANTUM", QUANTUM, 0, BORDER - 0.15)
    for name, (fill, ink), low, high in lanes:
        ax.axhspan(low, high, color=fill, lw=0)
        place = left / 2, (low + high) / 2
        ax.text(*place, name, rotation=90, ha="center", va="center", size=14, weight="bold", c=ink)
    for box in BOXES:
        draw_box(ax, box)
    for first, second in RIGHTWARDS:
        draw_arrow(ax, first.at(1, 0.5), second.at(0, 0.5))
    for upper, lower, text in DOWNWARDS:
        draw_arrow(ax, upper.at(0.5, 0), lower.at(0.5, 1), text)
    draw_arrow(ax, GRAPH.at(0.1, 0), TABLES.at(0.9, 1))
    draw_arrow(ax, SEARCH.at(0.15, 0), STEP_2.at(0.15, 1), "threshold")
    draw_arrow(ax, STEP_2.at(0.7, 1), SEARCH.at(0.7, 0), "shots")
    draw_arrow(ax, STATE.at(0.5, 1), RESULT.at(0.5, 0), "shots")
    ax.text(
        4 * PITCH + WIDTH, ROWS[0][0] + ROWS[0][1] / 2, NOTE, ha="right", va="center", size=10.5
    )
    return figure


def save() -> None:
    """Write the diagram where the docs link to it."""
    with atomic_path(PATH) as temporary:
        diagram().savefig(temporary, dpi=110)
