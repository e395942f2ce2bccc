"""Figures 1 to 4 of Milac et al. 2012."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lfqlab.figures.style import BLUE, GREEN, GREY, ORANGE, PALETTE, RED, log_axes, one_panel, panels

LEVEL_COLOURS = {"species": BLUE, "peptide": GREEN, "protein": RED}
SEARCH_NAMES = {"full": "Fully tryptic search", "semi": "Semi-tryptic search"}


def feature(points: pd.DataFrame, label: str) -> Figure:
    """Figure 1: the feature from above, then each isotope's elution beside its fit."""
    figure, ((left, right),) = panels(f"{label}; {points['species'].iloc[0]}", 1, 2, (3.9, 3.1))
    top = points["observed"].max()
    unit = 10 ** np.floor(np.log10(top))
    seen = points[points["observed"] > 0]
    left.scatter(seen["time"], seen["mz"], s=4 + 90 * seen["observed"] / top, color=BLUE, alpha=0.6, linewidths=0)
    for number, time in enumerate(points.loc[points["identified"], "time"].unique()):
        left.axvline(time, color=RED, lw=0.8, label=None if number else "MS/MS identification")
    left.set(title="(a) The feature; dot area is intensity", xlabel="Retention time (s)", ylabel="m/z")
    traces = points.groupby(["isotope", "time"])[["observed", "fitted"]].max() / unit
    for isotope, colour in zip(traces.index.levels[0], PALETTE, strict=False):
        right.plot(traces.loc[isotope, "observed"], "o", ms=3, color=colour)
        right.plot(traces.loc[isotope, "fitted"], color=colour, lw=1.2, label=f"M+{isotope}")
    right.set(
        title="(b) Data (dots) and equation 1 (lines)", xlabel="Retention time (s)", ylabel=f"Intensity / {unit:,.0f}"
    )
    right.legend()
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower left")
    return figure


def design(amounts: pd.DataFrame, label: str) -> Figure:
    """Figure 2: the known amounts in two conditions. A protein that one lacks is drawn at the edge."""
    figure, axes = one_panel(label, (4.6, 3.8))
    floor = amounts[amounts > 0].min().min() / 5
    spots = amounts.clip(lower=floor).value_counts().reset_index()
    x, y, number = spots.to_numpy().T
    axes.scatter(x, y, s=22 * np.sqrt(number), color=BLUE, alpha=0.7)
    for spot in spots[number > 1].to_numpy():
        axes.annotate(f"{spot[2]:g} proteins", spot[:2], xytext=(15, -3), textcoords="offset points", fontsize=8)
    ends = [floor, 3 * amounts.max().max()]
    axes.plot(ends, ends, color=GREY, ls=":")
    log_axes(axes)
    absent = f" (none is drawn at {floor:.1g})" * bool((amounts == 0).any().any())
    axes.set(xlabel=f"Known amount in {amounts.columns[0]}{absent}", ylabel=f"Known amount in {amounts.columns[1]}")
    return figure


def roc_curves(curves: pd.DataFrame, label: str) -> Figure:
    """Figure 3: a panel for each search."""
    figure, axes = panels(label, 1, curves["search"].nunique(), (4.2, 3.9), sharey=True)
    for panel, (search, own) in zip(axes[0], curves.groupby("search", sort=False), strict=True):
        for (level, measure, area), curve in own.groupby(["level", "measure", "roc_area"], sort=False):
            line = {"color": LEVEL_COLOURS[level], "ls": "-" if measure == "ion" else ":"}
            panel.plot(
                curve["false_positive_rate"],
                curve["true_positive_rate"],
                label=f"{level}, {measure} ({area:.3f})",
                **line,
            )
        panel.plot([0, 1], [0, 1], color=GREY, lw=0.5)
        panel.set(title=SEARCH_NAMES.get(str(search), ""), xlabel="False positive rate")
        panel.legend(title="Level, measure (area)", loc="lower right")
    axes[0, 0].set_ylabel("True positive rate")
    return figure


def semi_tryptic(runs: pd.DataFrame, label: str) -> Figure:
    """Figure 4."""
    figure, axes = panels(label, 1, 2)
    titles = {"species": "(a) Strictly semi-tryptic species", "abundance_share": "(b) Their share of the ion abundance"}
    for panel, (column, title) in zip(axes[0], titles.items(), strict=True):
        for (condition, own), colour in zip(runs.groupby("condition", sort=False), (BLUE, ORANGE), strict=False):
            panel.bar(own.index + 1, own[column], color=colour, label=condition)
        panel.set(
            title=title, xlabel="Run, in the sample sheet's order", ylabel="Species" if column == "species" else "Share"
        )
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside right center", title="Mixture")
    return figure
