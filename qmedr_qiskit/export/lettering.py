"""Captions in a picture.

Qiskit sizes a box by the length of its label, and knows neither line breaks nor plain text. So it
draws a placeholder of the right width, and the caption then takes its place.
"""

from __future__ import annotations

import math

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import ScaledTranslation, Transform

from qmedr_qiskit.export.captions import Caption

_NOTE_SIZE = 0.8  # of a name's
_LINES_PER_WIRE = 2.4  # of a note
_LINE_SPACING = 1.3
_OPERAND_SIZE = 0.65
_OPERAND_DIGITS = 2  # the room that a tall box keeps for its operands' numbers
_GREY = "0.3"


class Placeholders:
    """Gives out labels for Qiskit to draw, and then replaces them by their captions."""

    def __init__(self) -> None:
        self._labels: dict[tuple[Caption, bool, bool], str] = {}

    def label(self, caption: Caption, height: int) -> str:
        """The placeholder for a box `height` wires tall, or with 0 for a heading."""
        if height == 1 and caption.mathtext and caption.note.isalpha():  # one word fits beside it
            caption = Caption(caption.text, f"{caption.mathtext} {caption.note}")
        elif len(caption.note.splitlines()) > _LINES_PER_WIRE * (height - 1):
            caption = caption._replace(note="")
        if (key := (caption, height == 0, height > 1)) not in self._labels:
            name = _digits(caption.mathtext or caption.text, caption.mathtext is not None)
            notes = (_NOTE_SIZE * _digits(line, True) for line in caption.note.splitlines())
            width = math.ceil(max([name, *notes])) + _OPERAND_DIGITS * (height > 1)
            # The full stop tells it from an operand's number.
            self._labels[key] = f"{len(self._labels):0{width if height else 1}}."
        return self._labels[key]

    def replace(self, ax: Axes, start: int) -> None:
        """Write the captions over the placeholders among the texts of `ax` from `start` on."""
        keys = {label: key for key, label in self._labels.items()}
        for text in ax.texts[start:]:
            size = float(text.get_fontsize())
            alignment = text.get_horizontalalignment(), text.get_verticalalignment()
            if text.get_text().isdecimal() and alignment == ("left", "center"):
                text.set(fontsize=_OPERAND_SIZE * size, alpha=0.75)
            if text.get_text() not in keys:
                continue
            caption, is_heading, _ = keys[text.get_text()]
            text.set(text=caption.mathtext or caption.text, parse_math=caption.mathtext is not None)
            if is_heading:
                text.set(text=f" {text.get_text()}", ha="left", va="bottom", weight="bold")
                text.set_clip_on(False)
            if caption.note:
                drop = _LINE_SPACING * _NOTE_SIZE * size * len(caption.note.splitlines())
                text.set_transform(_raised(ax, drop / 2))
                below = _raised(ax, -0.7 * size)
                ax.text(
                    *text.get_position(),
                    caption.note,
                    transform=below,
                    size=_NOTE_SIZE * size,
                    color=_GREY,
                    ha="center",
                    va="center",
                    linespacing=_LINE_SPACING,
                    zorder=text.get_zorder(),
                )


def _raised(ax: Axes, points: float) -> Transform:
    return ax.transData + ScaledTranslation(0, points / 72, ax.figure.dpi_scale_trans)


def _digits(line: str, is_mathtext: bool) -> float:
    """The width of a line, in widths of a digit."""
    font, measure = FontProperties(), text_to_path.get_text_width_height_descent
    return float(
        measure(line, font, is_mathtext and "$" in line)[0] / measure("0" * 10, font, False)[0] * 10
    )
