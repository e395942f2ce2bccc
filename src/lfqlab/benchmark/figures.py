"""The leaderboard's figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from lfqlab.benchmark.ranking import HELD_OUT, headline
from lfqlab.benchmark.summary import label_of
from lfqlab.figures.style import BLACK, BLUE, GREY, ORANGE, RED, panels, placeholder, short
from lfqlab.messages import counted

NO_TRUTH = "No dataset with known changes was available."
NO_COHORT = "No cohort that is large enough to split was available."
MOST_LINES = 6
SOURCES = {
    "built-in": ("Built in", BLUE),
    "outside": ("Outside program", ORANGE),
    "stored": ("Outside program, stored scores", ORANGE),
    "control": ("Control", GREY),
}
TITLES = {"recall_at_true_5": "Found at a true 5%", "recall": "Changed proteins found", "fdp": "Calls that are false"}
MEASURES = ("intensities", "counts")
JITTER = 0.012  # of the range of expected ratios
MOST_POINTS = 2000  # of each colour
DEVELOPED = "† Developed on some of these data, which flatter it"

Styles = Mapping[str, Mapping[str, Any]]  # each pipeline's colour and marker


def datasets_drawn(ranking: pd.DataFrame, by_dataset: pd.DataFrame, kind: str) -> list[str]:
    """Name the datasets behind each measure's panels, which are the held-out ones where the `ranking` has any."""
    labels = []
    for name, rows in headline(ranking):
        own = by_dataset[by_dataset["input"] == name]
        if name in MEASURES:
            label = label_of(own[own["held_out"]] if rows["data"].iloc[0] == HELD_OUT else own)
            labels.append(f"{kind} with {name}. {label}.")
    return labels


def recall_and_false_share(ranking: pd.DataFrame, label: str, fdr: float) -> Figure:
    """Plot each measure's pipelines in order of rank, with 90% intervals over experiments."""
    rankings = [rows[::-1] for name, rows in headline(ranking) if name in MEASURES]
    if not rankings:
        return placeholder(NO_TRUTH, label)
    heights = [1.1 + 0.155 * len(rows) for rows in rankings]
    size = (3.1, sum(heights) / len(heights))
    figure, grid = panels(label, len(rankings), len(TITLES), size, sharey="row", height_ratios=heights)
    for row_of_axes, rows in zip(grid, rankings, strict=True):
        positions, colours = range(len(rows)), [SOURCES[source][1] for source in rows["source"]]
        for axes, (column, title) in zip(row_of_axes, TITLES.items(), strict=True):
            axes.barh(positions, rows[column].fillna(0), color=colours, height=0.75)
            axes.hlines(positions, rows[f"{column}_low"], rows[f"{column}_high"], color=BLACK, lw=0.8)
            axes.set(title=title, xlim=(0, None), ylim=(-0.7, len(rows) - 0.3))
            axes.xaxis.set_major_formatter(_percent)
        row_of_axes[0].set_yticks(positions, [_name(row) for row in rows.itertuples()], fontsize=8)
        row_of_axes[0].set_ylabel(f"{rows['input'].iloc[0].capitalize()}, on {rows['data'].iloc[0]} data")
        promised = row_of_axes[-1].axvline(fdr, color=BLACK, ls=":", label=f"Nominal FDR, {fdr:.0%}")
    sources = {source for rows in rankings for source in rows["source"]}
    keys = [Patch(label=name, color=colour) for source, (name, colour) in SOURCES.items() if source in sources]
    note = "In brackets: how many experiments a pipeline ran on and, after †, how many of those it was developed on"
    figure.legend(handles=[*keys, promised], loc="outside lower center", ncols=5, title=note, title_fontsize=8)
    return figure


def _percent(share: float, _: float) -> str:
    return f"{100 * share:g}%"


def _name(row: Any) -> str:
    developed = f", †{row.developed_on}" if row.developed_on else ""
    return f"{short(row.pipeline, 34)} ({row.experiments}{developed})"


def _marked(pipeline: str, is_developed: bool) -> str:
    return short(pipeline, 34) + (" †" if is_developed else "")


def _evidence(rows: pd.DataFrame, unit: str) -> str:
    """Return the end of a panel's title, such as ": 4 held-out experiments"."""
    return f": {counted(rows[f'{unit}s'].max(), rows['data'].iloc[0] + ' ' + unit)}" if len(rows) else ""


def spike_ins_and_cohorts(
    ranking: pd.DataFrame, levels: pd.DataFrame, label: str, fdr: float, styles: Styles
) -> Figure:
    """Plot recall against false calls on the spike-ins and on the cohorts, with a row of panels for each input.

    Each panel has held-out data alone, if there are any.
    """
    spike_ins, cohorts = dict(headline(ranking)), dict(headline(levels.query("source != 'control' and unit == 'any'")))
    inputs = [name for name in MEASURES if name in cohorts]
    if not inputs:
        return placeholder(NO_COHORT, label)
    figure, grid = panels(label, len(inputs), 2, (5, 3.9))
    for (left, right), name in zip(grid, inputs, strict=True):
        on_cohorts, on_spike_ins = cohorts[name], spike_ins.get(name, ranking.iloc[:0])
        on_spike_ins = on_spike_ins[on_spike_ins["pipeline"].isin(on_cohorts["pipeline"])]
        _points(left, on_spike_ins, "fdp", styles)
        _points(right, on_cohorts, "splits_with_a_call", styles)
        left.set_title(f"Spike-ins, {name}{_evidence(on_spike_ins, 'experiment')}")
        left.set(xlabel=TITLES["fdp"], ylabel=TITLES["recall"])
        right.set_title(f"Cohorts, {name}{_evidence(on_cohorts, 'cohort')}")
        right.set(xlabel="Null splits with a call", ylabel="Planted changes found")
        for axes in (left, right):
            promised = axes.axvline(fdr, color=BLACK, ls=":", label=f"Nominal FDR, {fdr:.0%}")
            axes.set(xlim=(0, None), ylim=(0, 1.05 * axes.get_ylim()[1]))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(_percent)
        if on_spike_ins.empty:
            left.text(0.5, 0.5, "No spike-in in this run", ha="center", transform=left.transAxes)
        developed = {one for rows in (on_spike_ins, on_cohorts) for one in rows["pipeline"][rows["developed_on"] > 0]}
        keys = [
            Line2D([], [], ls="none", label=_marked(one, one in developed), **styles[one])
            for one in on_cohorts["pipeline"]
        ]
        note = {"title": DEVELOPED if developed else None, "title_fontsize": 7}
        right.legend(handles=[*keys, promised], loc="upper left", bbox_to_anchor=(1.02, 1), fontsize=7.5, **note)
    return figure


def _points(axes: Axes, rows: pd.DataFrame, x: str, styles: Styles) -> None:
    """Plot each pipeline with its intervals."""
    for row in rows.to_dict("records"):
        style = styles[row["pipeline"]]
        axes.plot([row[f"{x}_low"], row[f"{x}_high"]], [row["recall"]] * 2, color=style["color"], lw=0.7, alpha=0.6)
        axes.plot([row[x]] * 2, [row["recall_low"], row["recall_high"]], color=style["color"], lw=0.7, alpha=0.6)
        axes.plot(row[x], row["recall"], ls="none", clip_on=False, zorder=3, **style)


def nominal_against_realised(curves: pd.DataFrame, label: str, fdr: float, styles: Styles) -> Figure:
    figure, shown = _curves(curves, "nominal", "fdp", label, styles)
    for axes in shown:
        axes.axline((0, 0), slope=1, color=GREY, ls="--", label="Equal to the nominal FDR")
        axes.axhline(fdr, color=BLACK, ls=":", label=f"{fdr:.0%}")
        _finish(axes, "Nominal FDR", TITLES["fdp"])
    return figure


def found_against_false(curves: pd.DataFrame, label: str, fdr: float, styles: Styles) -> Figure:
    figure, shown = _curves(curves, "fdp", "recall", label, styles)
    for axes in shown:
        axes.axvline(fdr, color=BLACK, ls=":", label=f"{fdr:.0%}")
        _finish(axes, TITLES["fdp"], TITLES["recall"])
    return figure


def _curves(curves: pd.DataFrame, x: str, y: str, label: str, styles: Styles) -> tuple[Figure, list[Axes]]:
    """Draw a panel for each measure, with the best pipeline of each of its first few tests."""
    inputs = [name for name in MEASURES if name in set(curves["input"])]
    if not inputs:
        return placeholder(NO_TRUTH, label), []
    figure, grid = panels(label, 1, len(inputs), (4.4, 4.4))
    for axes, name in zip(grid[0], inputs, strict=True):
        own = curves[curves["input"] == name]
        for pipeline, developed in own.drop_duplicates("test")[["pipeline", "developed_on"]][:MOST_LINES].to_numpy():
            curve = own[own["pipeline"] == pipeline]
            axes.plot(curve[x], curve[y], label=_marked(pipeline, developed > 0), ms=3.5, lw=1.2, **styles[pipeline])
        axes.set_title(f"{name.capitalize()}, on {own['data'].iloc[0]} data")
    if any(str(line.get_label()).endswith("†") for axes in grid[0] for line in axes.lines):
        figure.supxlabel(DEVELOPED, fontsize=7.5)
    return figure, list(grid[0])


def _finish(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=x, ylabel=y, xlim=(0, None), ylim=(0, None))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(_percent)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, fontsize=7.5, frameon=True)


def observed_against_expected(ratios: pd.DataFrame, check: pd.DataFrame, label: str) -> Figure:
    """Plot a dataset's observed ratios against its design's, each contrast less its unchanged proteins' median."""
    ratios, check = (table[np.isfinite(table["expected"].astype(float))] for table in (ratios, check))
    if check.empty:
        return placeholder("No changed protein was seen in both conditions.", label)
    ratios = ratios.merge(check[["case", "control", "background"]].drop_duplicates())
    figure, grid = panels(label, size=(6.2, 3.3))
    axes, rng = grid[0, 0], np.random.default_rng(0)
    span = [min(check["expected"].min(), 0), max(check["expected"].max(), 0)]
    for changed, name, colour in ((False, "Unchanged protein", GREY), (True, "Changed protein", BLUE)):
        rows = ratios[(ratios["expected"] != 0) == changed]
        rows = rows[:: len(rows) // MOST_POINTS + 1]
        x = rows["expected"] + rng.normal(0, JITTER * np.ptp(span), len(rows))
        axes.plot(x, rows["observed"] - rows["background"], ".", ms=2.5, alpha=0.4, color=colour, label=name)
    for agrees, name, colour in ((True, "Median", BLACK), (False, "Median, at odds with the design", RED)):
        if len(rows := check[check["agrees"] == agrees]):
            axes.plot(rows["expected"], rows["observed"], "_", ms=14, mew=2, color=colour, label=name)
    axes.plot(span, span, ":", color=BLACK, lw=1, label="As designed")
    axes.set(xlabel="Expected log2 ratio", ylabel="Observed log2 ratio, less the background's")
    figure.legend(loc="outside right center")
    return figure
