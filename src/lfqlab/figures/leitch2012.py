"""Figures 1 to 8 of Leitch et al. 2012."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from matplotlib_venn import venn3
from matplotlib_venn.layout.venn3 import DefaultLayoutAlgorithm

from lfqlab.figures.style import BLUE, GREY, ORANGE, log_axes, method_styles, one_panel

SMALLEST_P = 1e-12
DOTS: dict[str, Any] = {"s": 7, "linewidths": 0, "rasterized": True}


def mean_against_mean(means: pd.DataFrame, colour: pd.Series, name: str, label: str) -> Figure:
    """Plot each protein's mean count in the case against that in the control (Figures 1 and 5 to 7).

    `means` has the control's column and then the case's. `colour` holds a variance or an FDR, which `name` names.
    """
    figure, axes = one_panel(label, (4.9, 3.8))
    is_rate = "FDR" in name
    order = np.argsort(-colour.to_numpy() if is_rate else colour.to_numpy(), kind="stable")
    x, y = np.log2(means.iloc[order] + 0.5).to_numpy().T
    scale = LogNorm(1e-3, 1, clip=True) if is_rate else LogNorm(0.1, max(colour.max(), 10), clip=True)
    dots = axes.scatter(x, y, c=colour.iloc[order].clip(lower=1e-3), norm=scale, cmap="viridis", **DOTS)
    axes.axline((0, 0), slope=1, color=GREY, lw=0.8, ls=":")
    axes.set(xlabel=f"log2(mean count + 0.5), {means.columns[0]}", ylabel=f"log2(mean count + 0.5), {means.columns[1]}")
    plain_numbers = FuncFormatter(lambda value, _: f"{value:g}")
    figure.colorbar(dots, label=name, format=plain_numbers, extend="min").minorticks_off()
    return figure


def mean_against_variance(means: pd.DataFrame, variances: pd.DataFrame, label: str) -> Figure:
    """Plot the variance of each protein's counts against their mean, in each group (Figure 2)."""
    figure, axes = one_panel(label, (4.9, 3.6))
    for group, colour in zip(means, (BLUE, ORANGE), strict=True):
        varies = variances[group] > 0
        name = f"{group} ({(~varies).sum()} without variance not shown)"
        axes.scatter(means[group][varies], variances[group][varies], color=colour, alpha=0.5, label=name, **DOTS)
    ends = [means[means > 0].min().min(), means.max().max()]
    axes.plot(ends, ends, color=GREY, ls=":", label="Poisson: variance = mean")
    log_axes(axes)
    axes.set(xlabel="Mean spectral count", ylabel="Variance of the count")
    axes.legend(markerscale=2, loc="upper left")
    return figure


def p_against_p(quasi: pd.Series, binomial: pd.Series, fdr: pd.Series, label: str) -> Figure:
    """Plot the negative binomial p-values against the quasi-Poisson ones, coloured by QSpec's FDR (Figure 4)."""
    figure, axes = one_panel(label, (4.9, 3.8))
    x, y = (-np.log10(p.clip(lower=SMALLEST_P)) for p in (quasi, binomial))
    dots = axes.scatter(x, y, c=fdr, vmin=0, vmax=1, cmap="viridis", **DOTS)
    axes.axline((0, 0), slope=1, color=GREY, lw=0.8, ls=":")
    axes.set(xlabel="-log10 p, quasi-poisson (at most 12)", ylabel="-log10 p, negative-binomial (at most 12)")
    figure.colorbar(dots, label="Local FDR, qspec")
    return figure


def venn(sets: dict[str, set[str]], title: str, label: str) -> Figure:
    """Plot the overlap of three tests' calls (Figures 3 and 8). The circles are of one size, whatever their numbers."""
    figure, axes = one_panel(label, (4.9, 3.8))
    layout = DefaultLayoutAlgorithm(fixed_subset_sizes=(1,) * 7)
    names = [f"{name}\n({len(members)})" for name, members in sets.items()]
    colours = [method_styles(sets)[name]["color"] for name in sets]
    drawn = venn3(list(sets.values()), names, colours, ax=axes, layout_algorithm=layout)
    for text in drawn.set_labels:
        text.set(fontsize=9, horizontalalignment="center")
    axes.set_title(title, pad=14)
    return figure
