"""The look that all figures share, and saving them."""

import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, NullFormatter

from lfqlab.tables.files import atomic

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW, BLACK = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#B8A800", "#000000"),
)
GREY = "#8C8C8C"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW, BLACK)
# Each test has one colour and marker wherever it is drawn. Later tests follow on in the same cycle.
TEST_ORDER = (
    *("combined", "moderated-t", "negative-binomial", "quasi-poisson", "qspec", "moderated-quasi-poisson", "t"),
    *("wilcoxon-tau", "g", "beta-binomial", "treat", "saspect", "lpe", "fisher", "resasc", "plgem"),
    *("audic-claverie", "qprot", "spectral-index", "combined-ion", "combined-count", "limma", "edger"),
)
MARKERS = "os^DvPX*<>ph"  # one for each round of the palette
DPI = 130
MISSING_GLYPH = "Glyph .* missing"  # matplotlib's warning, once for each character
UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}

matplotlib.rcParams.update(
    {
        "text.parse_math": False,  # a name may hold a dollar sign
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=PALETTE),
        "legend.framealpha": 1,  # in a box, so that its dots are not taken for data
        "legend.edgecolor": "#BBBBBB",
        "legend.fontsize": 8,
        "pdf.fonttype": 42,  # embedded as TrueType, which journals ask for
        "svg.fonttype": "none",  # text stays text
        "svg.hashsalt": "lfqlab",  # or its ids would be random
    }
)


def panels(
    label: str, rows: int = 1, columns: int = 1, size: tuple[float, float] = (3.6, 2.9), **shared: Any
) -> tuple[Figure, Any]:
    """Return a figure headed by the dataset's label, and its grid of axes."""
    width = max(size[0] * columns, 4.8)
    figure = Figure(figsize=(width, size[1] * rows + 0.3), dpi=DPI, layout="constrained")
    figure.suptitle(textwrap.fill(label, int(14 * width)), x=0.01, ha="left", fontsize=9, color="#444444")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def one_panel(label: str, size: tuple[float, float]) -> tuple[Figure, Axes]:
    figure, grid = panels(label, size=size)
    return figure, grid[0, 0]


def wrapped_panels(label: str, number: int, across: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """Return a figure with `number` panels in rows of at most `across`, and those panels."""
    figure, grid = panels(label, math.ceil(number / across), min(number, across), size)
    for unused in grid.flat[number:]:
        unused.set_axis_off()
    return figure, list(grid.flat[:number])


def ordered_colours(names: Sequence[str]) -> dict[str, Any]:
    """Return a colour for each name, from light to dark, for conditions that rise in dose."""
    return dict(zip(names, matplotlib.colormaps["viridis"](np.linspace(0.85, 0.05, len(names))), strict=True))


def colours_of(conditions: pd.Series) -> dict[str, Any]:
    """Return a colour for each condition that occurs.

    A categorical series has the same colours whichever of its categories occur. More conditions than the palette has
    colours run from light to dark.
    """
    names = list(conditions.cat.categories if conditions.dtype == "category" else conditions.unique())
    colours = dict(zip(names, PALETTE, strict=False)) if len(names) <= len(PALETTE) else ordered_colours(names)
    return {name: colours[name] for name in conditions.unique()}


def log_axes(axes: Axes) -> None:
    """Make both axes logarithmic, with plain labels. matplotlib's own need the mathematics that is switched off."""
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(_power_label))
        axis.set_minor_formatter(NullFormatter())


def _power_label(value: float, _: int) -> str:
    if 1e-3 <= value <= 1e4:
        return f"{value:g}"
    return "10" + f"{np.log10(value):.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def density(axes: Axes, values: Any, low: float, high: float, **line: Any) -> None:
    """Plot a Gaussian kernel density, reflected at the bounds so that it does not sag there."""
    values = np.asarray(values, dtype=float)
    values = values[np.isfinite(values)]
    if len(values) < 2:
        return
    counts, edges = np.histogram(values.clip(low, high), 200, (low, high))
    grid = (edges[1:] + edges[:-1]) / 2
    width = max(1.06 * values.std() * len(values) ** -0.2, (high - low) / 40)
    images = (grid, 2 * low - grid, 2 * high - grid)
    kernel = sum(np.exp(-0.5 * ((grid[:, None] - image) / width) ** 2) for image in images)
    axes.plot(grid, kernel @ counts / (len(values) * width * np.sqrt(2 * np.pi)), **line)


def legend(axes: Axes, **options: Any) -> None:
    """Add a legend, if anything on the axes has a label."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(**options)


def render(figure: Figure, kind: str, dpi: int = DPI) -> bytes:
    """Return the figure as PNG, PDF or SVG, without a date, so that the same figure gives the same bytes."""
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPH)
        if layout := figure.get_layout_engine():
            # With an engine, Matplotlib lays the figure out for each format, and draws it once more to do so.
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(content, format=kind, dpi=dpi, metadata=UNDATED.get(kind))
    return content.getvalue()


def missing_characters(figure: Figure) -> set[str]:
    """Return the characters of a figure's text that its font lacks."""
    font = get_font(findfont(FontProperties()))
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()}
    return {letter for letter in letters if letter.isprintable() and not font.get_char_index(ord(letter))}


def save(figure: Figure, paths: Sequence[Path], dpi: int = DPI) -> None:
    """Write the figure to each path, in the format of that path's ending."""
    for path in paths:
        with atomic(path) as scratch:
            scratch.write_bytes(render(figure, path.suffix[1:], dpi))


def placeholder(text: str, label: str) -> Figure:
    """Return a line of text that stands in a figure's place when the data do not allow the figure."""
    figure, axes = one_panel(label, (5, 0.8))
    axes.text(0, 0.5, text, va="center")
    axes.set_axis_off()
    return figure


def method_styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return a colour and a marker for each name. A test has the same in every figure, and other names follow on."""
    order = [*TEST_ORDER, *sorted(set(names) - set(TEST_ORDER))]
    return {
        name: {"color": colour, "marker": marker}
        for name, (marker, colour) in zip(order, itertools.cycle(itertools.product(MARKERS, PALETTE)))
    }


def printable(name: object) -> str:
    """Return a user's text on one line, with a mark in place of any control character, which SVG cannot hold."""
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(str(name).split()))


def short(name: object, most: int = 24) -> str:
    """Return a user's name as a label: cut in the middle if long, and shown even if it starts with an underscore."""
    text = printable(name)
    if len(text) > most:
        text = f"{text[: most // 2 - 1]}…{text[-most // 2 :]}"
    return f"\u200b{text}" if text.startswith("_") else text
