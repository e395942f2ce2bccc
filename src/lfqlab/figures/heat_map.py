"""The heat map of one contrast's called proteins."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy.cluster.hierarchy import leaves_list, linkage

from lfqlab.figures.labels import name_ticks, protein_labels, short_names
from lfqlab.figures.printed import (
    LONGEST_TITLE,
    MARGIN,
    MOST_VECTORS,
    ONE_AND_A_HALF,
    ONE_COLUMN,
    SMALL_TYPE,
    TWO_COLUMNS,
    for_print,
    lay_out,
    message,
    print_panels,
    width_of,
    wrapped,
)
from lfqlab.figures.style import GREY, colours_of, short
from lfqlab.messages import counted
from lfqlab.tables.columns import Ints

MOST_NAMED = 70  # rows; more would make the figure taller than a page
MOST_ROWS = 1500  # each still has a pixel at 300 dpi
MOST_RULED = 12  # groups of samples with lines between them; more lines would hide the cells
ROW, LEAST_HEIGHT, UNNAMED_HEIGHT, STRIP = 0.107, 0.25, 5.2, 0.08  # inches
COLUMN = 0.11  # inches that a sample needs for its name
SCALE_QUANTILE = 0.98  # of the values' sizes, at which the colours end, so that a few extremes do not pale the rest


@for_print()
def heat_map(
    name: str, called: pd.DataFrame, logs: pd.DataFrame, groups: pd.Series, unit: str, fdr: float, label: str
) -> Figure:
    """Plot the called proteins' values in each sample, less each protein's mean.

    Parameters
    ----------
    name : str
        The contrast's name.
    called : pandas.DataFrame
        The results of its called proteins, with the strongest evidence first.
    logs : pandas.DataFrame
        The log2 values of proteins by samples, with NaN where one is missing.
    groups : pandas.Series
        The condition of each sample to show, in the order in which to show them.
    unit : str
        What `logs` holds, for the colour bar.
    fdr, label
        The FDR of the calls, and the label of the data.
    """
    name = short(name, LONGEST_TITLE)
    if called.empty:
        return message(f"{name}: no protein is called at an FDR of {fdr:g}, so there is no heat map.", label)
    shown = called.head(MOST_ROWS)
    values = logs.reindex(index=shown["protein"], columns=groups.index)
    centred = values.sub(values.mean(axis=1), axis=0)
    order = _clustered(centred)
    proteins = protein_labels(shown.iloc[order]) if len(shown) <= MOST_NAMED else []

    margins = max((width_of(protein, SMALL_TYPE) for protein in proteins), default=0) + 2 * MARGIN
    needed = margins + COLUMN * len(groups)
    width = next((width for width in (ONE_COLUMN, ONE_AND_A_HALF) if needed <= width), TWO_COLUMNS)
    heights = [STRIP, max(ROW * len(proteins), LEAST_HEIGHT) if proteins else UNNAMED_HEIGHT, STRIP]
    figure, ((strip,), (panel,), (key,)) = print_panels(label, width, heights)
    title = f"{counted(len(called), 'protein')} called at an FDR of {fdr:g}"
    if len(shown) < len(called):
        title += f"; only the {len(shown):,} with the strongest evidence are shown"
    strip.set_title(f"{wrapped(name, width - margins)}\n{wrapped(title, width - margins)}")
    _mark_groups(strip, groups, width - margins)

    sizes = centred.abs().stack().dropna()
    limit = (sizes.quantile(SCALE_QUANTILE) if len(sizes) else 0) or 1
    edges = (np.arange(number + 1) - 0.5 for number in (len(groups), len(shown)))
    cells = panel.pcolormesh(*edges, centred.to_numpy()[order], cmap="RdBu_r", vmin=-limit, vmax=limit)
    cells.set_rasterized(centred.size > MOST_VECTORS)
    cells.set_cmap(cells.get_cmap().with_extremes(bad=GREY))
    if groups.nunique() <= MOST_RULED:
        for border in _borders(groups)[1:-1]:
            panel.axvline(border, color="black", lw=0.5)
    panel.invert_yaxis()
    panel.spines[:].set_visible(True)
    panel.tick_params(length=0)
    name_ticks(panel.xaxis, short_names(groups.index), rotation=90)
    name_ticks(panel.yaxis, proteins)
    if not proteins:
        panel.set_ylabel("Proteins (too many to name)")

    key.set_axis_off()
    bar = figure.colorbar(cells, key.inset_axes((0.05, 0, 0.6, 1)), orientation="horizontal", extend="both")
    bar.set_label(wrapped(f"{unit}, less the protein's mean in these samples", 0.7 * (width - margins)))
    if centred.isna().any(axis=None):
        key.legend(handles=[Patch(color=GREY, label="Missing")], loc="center right", borderaxespad=0, borderpad=0)
    return lay_out(figure, heights)


def _clustered(centred: pd.DataFrame) -> Ints:
    """Return an order of the rows, by Ward's clustering of the shapes of their values and of where they are missing."""
    if len(centred) < 2:
        return np.arange(len(centred))
    shapes = centred.div(centred.std(axis=1, ddof=0).where(lambda spread: spread > 1e-9), axis=0).fillna(0)
    return leaves_list(linkage(np.hstack([shapes, centred.isna()]).round(6), "ward"))


def _borders(groups: pd.Series) -> np.ndarray:
    """Return the places on the x axis at which each group starts, and that at which the last one ends."""
    return np.cumsum([0, *groups.value_counts()[list(groups.unique())]]) - 0.5


def _mark_groups(strip: Axes, groups: pd.Series, inches: float) -> None:
    """Draw a bar over each group's samples, with its name above. The names are turned if any is too wide."""
    borders, names = _borders(groups), short_names(groups.unique())
    widths = np.diff(borders)
    colours = list(colours_of(groups).values())
    strip.bar(borders[:-1], 1, widths, align="edge", color=colours)
    strip.set(xlim=(borders[0], borders[-1]), ylim=(0, 1), yticks=[])
    strip.spines[:].set_visible(False)
    strip.xaxis.tick_top()
    fit = np.array([width_of(name) for name in names]) < inches * widths / len(groups)
    name_ticks(strip.xaxis, names, list(borders[:-1] + widths / 2), rotation=0 if fit.all() else 90)
