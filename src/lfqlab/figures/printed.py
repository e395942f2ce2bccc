"""Figures at a journal's widths: their type, text that is broken to fit, and panels that keep their height."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.textpath import text_to_path

from lfqlab.figures.style import DPI, MISSING_GLYPH, printable

ONE_COLUMN, ONE_AND_A_HALF, TWO_COLUMNS = 3.5, 4.72, 7.2  # inches: 89, 120 and 183 mm
POINTS = 72  # in an inch
TYPE, SMALL_TYPE = 7, 6  # points
MARGIN = 0.2  # inches of a figure's width that a line of text leaves free
TEXT_WIDTH = 2.5  # inches, of the lines above and below a panel that is one column wide
LONGEST_TITLE = 120  # characters
ROOM_FOR_TEXT = 2  # inches, at first, for each row of panels, and thrice that for the rest. `lay_out` trims them
SPARE = 0.05  # inches, since text needs a little more or less room once the panels have moved
MOST_VECTORS = 5000  # more points or cells than this are one image in a PDF or SVG, which would otherwise open slowly
STYLE: dict[Any, Any] = {
    "font.size": TYPE,
    "axes.titlesize": TYPE,
    "axes.linewidth": 0.6,
    "lines.linewidth": 0.7,
    "legend.fontsize": TYPE,
    "legend.frameon": False,  # every legend is outside the axes
    "legend.handlelength": 1.2,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.3,
    **{f"{axis}tick.major.{name}": value for axis in "xy" for name, value in (("size", 2), ("width", 0.6), ("pad", 2))},
}


@contextmanager
def for_print() -> Iterator[None]:
    """Draw with a journal's sizes of type and line. It decorates each function that makes such a figure."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPH)
        yield


def width_of(text: str, size: float = TYPE) -> float:
    """Return the width of a line of text, in inches."""
    return text_to_path.get_text_width_height_descent(text, FontProperties(size=size), ismath=False)[0] / POINTS


def wrapped(text: str, inches: float, size: float = TYPE) -> str:
    """Break a text into lines that are no wider than `inches`."""
    text = printable(text.replace("\u200b", ""))  # `short` puts that mark before an underscore, for legends
    lines, letters = [text], len(text)
    while (widest := max(width_of(line, size) for line in lines)) > inches and letters > 1:
        letters = max(int(max(map(len, lines)) * inches / widest), 1)
        lines = textwrap.wrap(text, letters, break_on_hyphens=False)
    return "\n".join(lines)


def print_panels(
    label: str, width: float, heights: Sequence[float], columns: int = 1, **shared: Any
) -> tuple[Figure, Any]:
    """Return a figure headed by the data's label, and its grid of axes. Finish it with `lay_out` and these heights."""
    figure = Figure(figsize=(width, sum(heights) + ROOM_FOR_TEXT * (len(heights) + 3)), dpi=DPI)
    FigureCanvasAgg(figure)  # which measures text quickly
    figure.set_layout_engine("constrained", hspace=0)
    heading = wrapped(label, width - MARGIN, SMALL_TYPE)
    figure.suptitle(heading, x=0.01, ha="left", fontsize=SMALL_TYPE, color="#444444")
    grid = figure.subplots(len(heights), columns, squeeze=False, height_ratios=heights, **shared)
    for panel in grid.flat:
        panel.locator_params(nbins=7)  # or the ticks, and so the room that they need, would change with the height
    return figure, grid


def lay_out(figure: Figure, heights: Sequence[float]) -> Figure:
    """Make the figure as tall as its text needs, with rows of panels of these heights, and fix every panel's place."""
    layout = figure.get_layout_engine()
    assert isinstance(layout, ConstrainedLayoutEngine)
    layout.execute(figure)
    stretch = figure.axes[0].get_position(original=True).height * figure.get_figheight() / heights[0]
    figure.set_figheight(round(figure.get_figheight() - (stretch - 1) * sum(heights) + SPARE, 2))
    layout.execute(figure)
    figure.set_layout_engine("none")
    return figure


def grid_of_panels(label: str, number: int, height: float) -> tuple[Figure, list[Axes], list[float]]:
    """Return a figure of `number` panels, a column wide and two to a row, with the panels and the rows' heights."""
    heights = [height] * math.ceil(number / 2)
    figure, grid = print_panels(label, TWO_COLUMNS if number > 1 else ONE_COLUMN, heights, min(number, 2))
    for unused in grid.flat[number:]:
        unused.remove()
    return figure, list(grid.flat[:number]), heights


def legend_below(figure: Figure, keys: Sequence[Artist]) -> None:
    """Add a legend under the panels, in as many columns as fit."""
    key_and_gap = (STYLE["legend.handlelength"] + STYLE["legend.handletextpad"] + STYLE["legend.columnspacing"]) * TYPE
    column = max(width_of(str(key.get_label())) for key in keys) + key_and_gap / POINTS
    figure.legend(handles=keys, loc="outside lower center", ncols=max(int(figure.get_figwidth() / column), 1))


@for_print()
def message(text: str, label: str) -> Figure:
    """Return a sentence that stands in a figure's place when there is nothing to draw."""
    heights = [0.05]
    figure, ((panel,),) = print_panels(label, ONE_COLUMN, heights)
    panel.set_title(wrapped(text, ONE_COLUMN - MARGIN))
    panel.set_axis_off()
    return lay_out(figure, heights)
