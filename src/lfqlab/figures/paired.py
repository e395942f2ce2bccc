"""The PLPE study's figures."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lfqlab.figures.style import BLUE, GREY, RED, one_panel
from lfqlab.stats.plpe import VarianceCurve

A_LABEL = "A: mean log2 intensity"


def ma_plot(table: pd.DataFrame, contrast: str, label: str) -> Figure:
    figure, axes = one_panel(label, (5.2, 3.4))
    rows = table.sort_values("A")
    limit = 1.96 * np.sqrt(rows["var_L"])
    axes.fill_between(rows["A"], -limit, limit, color=GREY, alpha=0.2, lw=0, label="p of L above 0.05")
    axes.scatter(rows["A"], rows["M"], s=14, c=np.where(rows["p_L"] <= 0.05, RED, BLUE))
    axes.set(xlabel=A_LABEL, ylabel=f"M: median log2 ratio, {contrast}")
    axes.legend()
    return figure


def variance_curve(table: pd.DataFrame, curve: VarianceCurve, label: str) -> Figure:
    figure, axes = one_panel(label, (5.2, 3.4))
    grid = np.linspace(table["A"].min(), table["A"].max(), 200)
    axes.scatter(table["A"], table["var_t"], s=8, color=GREY, label="each peptide's own")
    axes.scatter(curve.a, curve.variance, marker="s", color=BLUE, label="pooled in bins")
    axes.plot(grid, curve.at(grid), color=RED, label="smoothing spline")
    axes.set(xlabel=A_LABEL, ylabel="Variance of M")
    axes.legend()
    return figure
