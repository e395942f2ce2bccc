"""Figures of the quality of the runs, and of a test's p-values.

`conditions` always holds each run's condition, by the run's name, and `unit` says what the values are.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lfqlab.abundance import quality
from lfqlab.figures.labels import label_points, name_ticks, short_names
from lfqlab.figures.printed import (
    LONGEST_TITLE,
    ONE_AND_A_HALF,
    ONE_COLUMN,
    TEXT_WIDTH,
    TWO_COLUMNS,
    for_print,
    grid_of_panels,
    lay_out,
    legend_below,
    print_panels,
    wrapped,
)
from lfqlab.figures.style import BLACK, BLUE, GREY, PALETTE, colours_of, panels, short
from lfqlab.messages import counted
from lfqlab.tables.columns import equal_bins

P_VALUE_BINS, ABUNDANCE_BINS = 20, 15
MOST_CORRELATED = 10_000  # rows, evenly spread; more would only take longer
MOST_NAMED_POINTS, LONGEST_RUN = 20, 18  # runs, and characters; more would hide the points
MOST_KEYS = 40  # conditions in a legend; nobody could tell more colours apart
RUNS_IN_ONE_COLUMN = 20  # whose names fit along an axis
MARKERS = "os^Dv"


@for_print()
def p_value_histogram(tables: Mapping[str, pd.DataFrame], label: str) -> Figure:
    """Plot the histogram of each contrast's p-values, with the level of an even spread."""
    figure, grid, heights = grid_of_panels(label, len(tables), 1.7)
    for panel, (contrast, table) in zip(grid, tables.items(), strict=True):
        p_values = table["p_value"].dropna().to_numpy(dtype=float)
        panel.hist(p_values, bins=P_VALUE_BINS, range=(0, 1), color=BLUE)
        panel.axhline(len(p_values) / P_VALUE_BINS, color="black", ls=":")
        title = wrapped(short(contrast, LONGEST_TITLE), TEXT_WIDTH)
        title += f"\n{counted(len(p_values), 'protein')} with a p-value"
        panel.set(title=title, xlabel="p-value", ylabel="Proteins", ylim=(0, None))
    legend_below(figure, [Line2D([], [], color="black", ls=":", label="An even spread")])
    return lay_out(figure, heights)


def _grouped(conditions: pd.Series) -> pd.Series:
    """Put each condition's runs together, with the conditions in their order of first appearance."""
    return conditions.iloc[np.argsort(pd.factorize(conditions)[0], kind="stable")]


def _condition_legend(figure: Figure, conditions: pd.Series, markers: str = "s") -> dict[str, dict[str, Any]]:
    """Add a legend of the conditions, and return each one's colour and marker."""
    colours = colours_of(conditions)
    if len(colours) <= len(PALETTE):  # then the colours alone tell them apart
        markers = markers[0]
    looks = {
        name: {"color": colour, "marker": markers[number % len(markers)]}
        for number, (name, colour) in enumerate(colours.items())
    }
    if len(looks) > MOST_KEYS:
        figure.supxlabel(f"The colours are the {len(looks)} conditions, from light to dark.", size="medium")
    else:
        named = zip(short_names(looks), looks.values(), strict=True)
        legend_below(figure, [Line2D([], [], ls="", ms=4, label=name, **look) for name, look in named])
    return looks


def _name_runs(panel: Axes, runs: pd.Index) -> None:
    panel.set_xlim(-0.7, len(runs) - 0.3)
    name_ticks(panel.xaxis, short_names(runs), rotation=90)


@for_print()
def missing_values(matrix: pd.DataFrame, conditions: pd.Series, unit: str, label: str) -> Figure:
    """Plot the share of missing values in each run, and against the elements' mean abundance."""
    conditions, heights = _grouped(conditions), [1.9]
    matrix = matrix[conditions.index]
    figure, ((left, right),) = print_panels(label, TWO_COLUMNS, heights, 2, width_ratios=(2, 1))
    looks = _condition_legend(figure, conditions)
    left.bar(range(len(conditions)), 100 * matrix.isna().mean(), color=[looks[name]["color"] for name in conditions])
    _name_runs(left, conditions.index)
    left.set(ylabel=f"Missing, % of {_elements(matrix)}", ylim=(0, max(left.get_ylim()[1], 1)))
    rows = pd.DataFrame({"level": np.log2(matrix).mean(axis=1), "missing": 100 * matrix.isna().mean(axis=1)}).dropna()
    bins = rows.groupby(equal_bins(rows["level"], ABUNDANCE_BINS)).mean()
    right.plot(bins["level"], bins["missing"], marker="o", ms=3, color="black", clip_on=False)
    right.set(xlabel=f"Mean log2 {unit},\nwhere seen", ylabel="Missing, % of runs")
    right.set_ylim(0, max(right.get_ylim()[1], 1))
    return lay_out(figure, heights)


def _elements(matrix: pd.DataFrame) -> str:
    """Return the plural of what a matrix's rows are."""
    return {"species": "peptide ions", "peptide": "peptides"}.get(str(matrix.index.names[-1]), "proteins")


@for_print()
def normalisation(matrix: pd.DataFrame, sizes: pd.Series, conditions: pd.Series, unit: str, label: str) -> Figure:
    """Plot the spread of each run's log2 values, as measured and after division by the run's size."""
    conditions, heights = _grouped(conditions), [1.3, 1.3]
    width = ONE_COLUMN if len(conditions) <= RUNS_IN_ONE_COLUMN else TWO_COLUMNS
    figure, grid = print_panels(label, width, heights, sharex=True, sharey=True)
    looks, places = _condition_legend(figure, conditions), np.arange(len(conditions))
    before = np.log2(matrix[conditions.index]).quantile([0.05, 0.25, 0.5, 0.75, 0.95])
    after = before - np.log2(sizes[conditions.index])
    stages = {"As measured": before, "Not normalised" if (sizes == 1).all() else "After normalisation": after}
    for panel, (stage, quantiles) in zip(grid.flat, stages.items(), strict=True):
        lowest, low, median, high, highest = quantiles.to_numpy()
        panel.vlines(places, lowest, highest, color=GREY, lw=0.5, zorder=0)
        panel.bar(places, high - low, bottom=low, color=[looks[name]["color"] for name in conditions])
        panel.hlines(median, places - 0.4, places + 0.4, color="white")
        panel.set(title=stage, ylabel=f"log2 {unit}")
        panel.use_sticky_edges = False
    _name_runs(panel, conditions.index)
    panel.set_xlabel(f"Median, quartiles, and 5% to 95% of the {_elements(matrix)}")
    return lay_out(figure, heights)


@for_print()
def principal_components(logs: pd.DataFrame, conditions: pd.Series, unit: str, label: str) -> Figure:
    """Plot the runs' first two principal components. `logs` holds the normalised log2 values of proteins by runs."""
    components, heights = quality.principal_components(logs[conditions.index]), [2.7]
    figure, ((panel,),) = print_panels(label, ONE_COLUMN, heights)
    for name, look in _condition_legend(figure, conditions, MARKERS).items():
        panel.scatter(*components.scores[conditions.to_numpy() == name].T, s=18, lw=0.3, ec="white", zorder=3, **look)
    first, second = (f"PC{number} ({share:.0%} of the variance)" for number, share in enumerate(components.shares, 1))
    panel.set(title=f"log2 {unit} of {counted(components.proteins, 'protein')}", xlabel=first, ylabel=second)
    panel.margins(0.15)
    lay_out(figure, heights)
    if len(conditions) <= MOST_NAMED_POINTS:
        names = short_names(conditions.index, LONGEST_RUN)
        label_points(panel, components.scores, names, [BLACK] * len(names), components.scores)
    return figure


def _run_by_run(figure: Figure, panel: Axes, table: pd.DataFrame, name: str) -> None:
    edges = np.arange(len(table) + 1) - 0.5
    cells = panel.pcolormesh(edges, edges, table.to_numpy(dtype=float), cmap="viridis", rasterized=True)
    figure.colorbar(cells, panel.inset_axes((1.03, 0, 0.04, 1)), label=name)
    panel.invert_yaxis()
    name_ticks(panel.xaxis, short_names(table.columns), rotation=90)
    name_ticks(panel.yaxis, short_names(table.index))


@for_print()
def run_correlations(matrix: pd.DataFrame, conditions: pd.Series, unit: str, label: str) -> Figure:
    """Plot the correlation of every two runs' log2 values, as a heat map with each condition's runs together."""
    width, heights = (ONE_AND_A_HALF, [2.9]) if len(conditions) <= RUNS_IN_ONE_COLUMN else (TWO_COLUMNS, [5.3])
    figure, ((panel,),) = print_panels(label, width, heights)
    logs = np.log2(matrix[_grouped(conditions).index].iloc[:: len(matrix) // MOST_CORRELATED + 1])
    _run_by_run(figure, panel, logs.corr(min_periods=3), f"Correlation of log2 {unit}")
    return lay_out(figure, heights)


def alignment(times: pd.DataFrame, aligned: pd.DataFrame, similarity: pd.DataFrame, label: str) -> Figure:
    """Plot each run's correction of its retention times, and the similarity of every two runs."""
    figure, ((left, right),) = panels(label, 1, 2, (4.6, 3.9))
    for run in times:
        order = times[run].dropna().sort_values().index
        left.plot(times[run][order].to_numpy(), (aligned[run] - times[run])[order].to_numpy(), lw=1, color=BLUE)
    left.set(
        title="The correction, one line a run", xlabel="Retention time (s)", ylabel="Aligned less measured time (s)"
    )
    _run_by_run(figure, right, similarity, "Similarity")
    return figure
