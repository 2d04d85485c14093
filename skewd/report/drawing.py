"""Turning a figure into the same bytes every time."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from skewd.present.canvas import GREY, ORANGE
from skewd.report.document import NOT_RUN, SAMPLE_MARK

_DPI, _COLOURS, _BANNER_INCHES = 130, 128, 0.35
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,
    "pdf.compression": 9,
    "pdf.fonttype": 42,  # publishers refuse Type 3
}


@contextmanager
def drawing(width: float, height: float) -> Iterator[Figure]:
    """Open a figure in the report's style, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]):
        yield Figure(figsize=(width, height), dpi=_DPI, layout="constrained")


def mark_if_empty(axes: Axes) -> None:
    if not axes.lines:
        axes.text(0.5, 0.7, NOT_RUN, transform=axes.transAxes, ha="center", color=GREY)


def render(figure: Figure, is_sample: bool) -> tuple[bytes, bytes]:
    """Return the figure as a PNG with a small palette, and as a PDF without a date."""
    if is_sample:
        width, height = figure.get_size_inches()
        figure.set_size_inches(width, height + _BANNER_INCHES)
        banner = {"facecolor": ORANGE, "edgecolor": "none", "pad": 3}
        figure.suptitle(SAMPLE_MARK, color="white", weight="bold", bbox=banner)
    canvas, png, pdf = FigureCanvasAgg(figure), io.BytesIO(), io.BytesIO()
    canvas.draw()
    pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    pixels.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(png, "PNG")
    figure.set_layout_engine(None)  # the layout is done, and takes longer than the drawing
    canvas.print_figure(pdf, format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
    return png.getvalue(), pdf.getvalue()
