"""The volcano plot: each protein's p-value against its fold change, with the calls and their thresholds."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lfqlab.design.contrasts import Contrast
from lfqlab.figures.labels import label_points, protein_labels, short_names
from lfqlab.figures.printed import (
    LONGEST_TITLE,
    MOST_VECTORS,
    SMALL_TYPE,
    TEXT_WIDTH,
    for_print,
    grid_of_panels,
    lay_out,
    message,
    width_of,
    wrapped,
)
from lfqlab.figures.style import BLUE, RED, short
from lfqlab.messages import counted
from lfqlab.stats.models.multiple_testing import critical_p
from lfqlab.tables.columns import Floats

HEIGHT = 2.6  # inches
LONGEST_SIDE = 60  # characters
GAP = "\u00a0" * 8  # no-break spaces, since a browser shows a row of plain ones in an SVG as one
MOST_LABELS = 10  # in each direction
NOT_CALLED, LINES = "#B4B4B4", "#444444"
ASIDE: dict[str, Any] = {"size": SMALL_TYPE, "color": LINES}
EDGE, LIMIT = 1.08, 1.16  # where infinite values are drawn, and where the axes end, in units of the largest finite one


class Volcano(NamedTuple):
    """What one panel shows."""

    contrast: Contrast  # one that has a fold change or a slope
    table: pd.DataFrame  # its results, with the strongest evidence first
    min_fold: float = 1.0
    log2_threshold: float = 0.0  # where `min_fold` lies on the x axis


@for_print()
def volcano(contrasts: Sequence[Volcano], fdr: float, label: str) -> Figure:
    """Plot each protein's p-value against its fold change, with a panel for each contrast."""
    if not contrasts:
        return message("No contrast has a fold change, so there is no volcano plot.", label)
    figure, panels, heights = grid_of_panels(label, len(contrasts), HEIGHT)
    drawn = [_draw(panel, one, fdr) for panel, one in zip(panels, contrasts, strict=True)]
    lay_out(figure, heights)
    for panel, points in zip(panels, drawn, strict=True):
        strongest = points[points["called"]].groupby("is_higher").head(MOST_LABELS)
        others = np.vstack([points[["x", "y"]].to_numpy(), *(_along(line, panel) for line in panel.lines)])
        colours = np.where(strongest["is_higher"], RED, BLUE)  # since a label may stand among the other side's points
        label_points(panel, strongest[["x", "y"]].to_numpy(), protein_labels(strongest), colours, others)
    return figure


def _draw(panel: Axes, one: Volcano, fdr: float) -> pd.DataFrame:
    """Draw all but the proteins' labels, and return the rows that were drawn, with their `x` and `y`."""
    table = one.table.astype({"log2_fold_change": float, "p_value": float})
    table["is_higher"] = table["statistic"] > 0
    is_shown = table["log2_fold_change"].notna() & table["p_value"].notna()
    points = _with_places(panel, table[is_shown], one.log2_threshold)
    groups = {
        "Higher": (RED, table["called"] & table["is_higher"]),
        "Lower": (BLUE, table["called"] & ~table["is_higher"]),
        "Not called": (NOT_CALLED, ~table["called"] & is_shown),
    }
    keys: list[Artist] = []
    for name, (colour, is_member) in groups.items():
        keys.append(Line2D([], [], color=colour, marker="o", ms=3, ls="", label=f"{name} ({is_member.sum():,})"))
        size, layer = (4, 1) if colour == NOT_CALLED else (7, 2)
        for is_infinite, rows in points[is_member[is_shown]].groupby("is_infinite"):
            dots = panel.scatter(
                rows["x"], rows["y"], 14 if is_infinite else size, colour, marker="^" if is_infinite else "o", lw=0
            )
            dots.set(zorder=layer, rasterized=len(rows) > MOST_VECTORS)

    if cut := critical_p(table["p_value"].to_numpy(), table["q_value"].to_numpy(dtype=float), fdr):
        height = min(-np.log10(cut), panel.get_ylim()[1])
        panel.axhline(height, color=LINES, ls="--", lw=0.5)
        panel.text(1.01, height, f"FDR\n{fdr:g}", transform=panel.get_yaxis_transform(), va="center", **ASIDE)
    if one.log2_threshold:
        panel.axvline(-one.log2_threshold, color=LINES, ls=":")
        keys.append(panel.axvline(one.log2_threshold, color=LINES, ls=":", label=f"{one.min_fold:g}-fold threshold"))

    title = wrapped(short(one.contrast.name, LONGEST_TITLE), TEXT_WIDTH)
    title += f"\n{counted(table['called'].sum(), 'protein')} called at an FDR of {fdr:g}"
    legend = panel.legend(handles=keys, title=title, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), borderpad=0)
    legend.get_title().set_multialignment("center")
    panel.set(xlabel=_x_label(one.contrast), ylabel="\u2212log10 p")
    notes = "\n".join(wrapped(note, TEXT_WIDTH, SMALL_TYPE) for note in _notes(table[~is_shown], points))
    panel.annotate(notes, (0.5, 0), (0, -4), panel.xaxis.label, "offset points", ha="center", va="top", **ASIDE)
    return points


def _with_places(panel: Axes, rows: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """Set the panel's limits, and give each row its `x` and `y`. An infinite one lies just beyond the finite ones."""
    with np.errstate(divide="ignore"):
        x, y = rows["log2_fold_change"], -np.log10(rows["p_value"])
    widest = max([threshold, *x[np.isfinite(x)].abs()]) or 1
    highest = max([1, *y[np.isfinite(y)]])
    panel.set(xlim=(-LIMIT * widest, LIMIT * widest), ylim=(-0.02 * highest, LIMIT * highest))
    places = {"x": x.clip(-EDGE * widest, EDGE * widest), "y": y.clip(upper=EDGE * highest)}
    return rows.assign(**places, is_infinite=np.isinf(x) | np.isinf(y))


def _along(line: Line2D, panel: Axes) -> Floats:
    """Return points along a threshold's line, so that labels keep off it as they keep off the data."""
    ends = (line.get_transform() - panel.transData).transform(line.get_xydata())
    return np.linspace(ends[0], ends[1], 100)


def _x_label(contrast: Contrast) -> str:
    """Name the axis, and say which way is up."""
    if contrast.slope:
        column = short(contrast.slope, LONGEST_SIDE)
        name, left, right = f"log2 change for each unit of {column}", f"falls with {column}", f"rises with {column}"
    else:
        sides = short_names([" + ".join(contrast.controls), " + ".join(contrast.cases)], LONGEST_SIDE)
        name, left, right = "log2 fold change", *(f"higher in {side}" for side in sides)
    ways = [wrapped(f"← {left}", TEXT_WIDTH), wrapped(f"{right} →", TEXT_WIDTH)]
    gap = GAP if width_of(f"← {left}{GAP}{right} →") < TEXT_WIDTH else "\n"
    return f"{wrapped(name, TEXT_WIDTH)}\n{gap.join(ways)}"


def _notes(hidden: pd.DataFrame, points: pd.DataFrame) -> list[str]:
    """Return sentences on the proteins that are not drawn, and on those that are not drawn to scale."""
    notes = []
    if len(hidden):
        sides = hidden.reindex(columns=["n_case", "n_control"]).fillna(0) > 0
        among = {"seen on one side only": (sides.sum(axis=1) == 1).sum(), "called": hidden["called"].sum()}
        details = "; ".join(f"{number:,} {what}" for what, number in among.items() if number)
        lacking = f"Not shown: {counted(len(hidden), 'protein')} with no p-value or no fold change"
        notes.append(f"{lacking} ({details})." if details else f"{lacking}.")
    if number := points["is_infinite"].sum():
        notes.append(f"Triangles at the edge: {counted(number, 'protein')} with p = 0 or an infinite fold change.")
    return notes
