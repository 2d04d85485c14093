"""What the plots share: their colours, labels and saving."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from skewd.present.escape import printable

# Okabe and Ito's colours, which stay distinct with any colour vision.
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#666666"
GREEN, SKY, PINK, SAND = "#009e73", "#56b4e9", "#cc79a7", "#e69f00"
#: Text properties under which ``$`` and ``_`` are just characters.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_figure(width: float, height: float, path: str | Path | None) -> Figure:
    """Make a figure: one for pyplot to show or, if it goes to a file, one that needs no display."""
    if path is not None:
        return Figure(figsize=(width, height), layout="constrained")
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained")


def label(text: str, width: int, lines: int = 2) -> str:
    """Fit the user's text into a few lines."""
    return textwrap.fill(printable(text), width, max_lines=lines, placeholder="…")


def text_width(text: str, size: float) -> float:
    """Return the width in inches of the longest line, in type of so many points."""
    font = FontProperties(size=size)
    with _without_glyph_warnings():
        lines = [text_to_path.get_text_width_height_descent(line, font, False) for line in text.split("\n")]
    return max(width for width, _, _ in lines) / 72


def finish(figure: Figure, path: str | Path | None) -> Figure:
    """Save the figure, if there is a path, and return it."""
    if path is not None:
        with _without_glyph_warnings():
            figure.savefig(path, dpi=130)
    return figure


@contextmanager
def _without_glyph_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield
