"""The figures of the Wu et al. 2013 study."""

import pandas as pd
from matplotlib.figure import Figure

from lfqlab.figures.style import BLUE, GREY, log_axes, method_style, one_panel, wrapped_panels


def indices_against_amounts(cells: pd.DataFrame, label: str) -> Figure:
    """`cells` has the known `amount` and a column for each index."""
    names = cells.columns.drop("amount")
    figure, shown = wrapped_panels(label, len(names), 5, (2.2, 2.3))
    for panel, name in zip(shown, names, strict=True):
        panel.scatter(cells["amount"], cells[name], s=6, color=BLUE, alpha=0.5, linewidths=0, rasterized=True)
        ends = cells["amount"].agg(["min", "max"])
        panel.plot(ends, ends * (cells[name] / cells["amount"]).median(), color=GREY, ls=":")
        log_axes(panel)
        panel.minorticks_off()
        panel.set(xlabel="Known amount", ylabel=name)
    return figure


def tests_by_replicates(table: pd.DataFrame, label: str) -> Figure:
    figure, axes = one_panel(label, (5.8, 3.4))
    for test, rows in table.groupby("test", sort=False):
        axes.plot(rows["replicates"].astype(str), rows["pauc"], label=test, ms=5, **method_style(str(test)))
    axes.set(xlabel="Runs in each condition", ylabel="Partial ROC area, on spectral counts")
    figure.legend(loc="outside right center")
    return figure
