"""Figures 5 to 10 of Milac et al. 2012. As in the paper, w and tau are positive where the spiked sample has less."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from lfqlab.figures.style import BLUE, GREY, ORANGE, RED, density, legend, one_panel, ordered_colours, panels
from lfqlab.tables.columns import MEASURE_NAMES, equal_bins

W_LABEL = "w (positive: less in the spiked sample)"
STRATUM_LINES = ((RED, "-"), (BLUE, "--"), (GREY, ":"))


def background_densities(proteins: pd.DataFrame, column: str, cases: Sequence[str], control: str, label: str) -> Figure:
    """Figures 5 and 6: the background proteins' `p_value` or `tau`, by measure."""
    figure, axes = panels(label, 1, proteins["measure"].nunique(), sharey=True)
    low, name = (0, "p-value") if column == "p_value" else (-1, "τ (positive: less in the spiked sample)")
    for panel, (measure, rows) in zip(axes[0], proteins.groupby("measure", sort=False), strict=True):
        for case, colour in ordered_colours(cases).items():
            values = rows.loc[rows["case"] == case, column]
            density(panel, values, low, 1, color=colour, label=f"{case} against {control}")
        if column == "p_value":
            panel.axhline(1, color=GREY, lw=0.8, ls=":")  # the density if nothing changes
        else:
            panel.axvline(0, color=GREY, lw=0.8, ls=":")
        title = f"{MEASURE_NAMES[str(measure)].capitalize()}, {rows['level'].iloc[0]} level"
        panel.set(title=title, xlabel=name, ylim=(0, None))
    axes[0, 0].set_ylabel("Density of background proteins")
    legend(axes[0, 0])
    return figure


def stratified_w(
    elements: pd.DataFrame, strata: dict[str, str], cases: Sequence[str], control: str, label: str
) -> Figure:
    """Figures 7 and 9: a row of panels for each column named in `strata`, and a curve for each of its values."""
    figure, axes = panels(label, len(strata), len(cases), (3.2, 2.7), sharex=True, sharey="row")
    for row, (column, title) in zip(axes, strata.items(), strict=True):
        for panel, case in zip(row, cases, strict=True):
            rows = elements[elements["case"] == case]
            for name, (colour, line) in zip(elements[column].cat.categories, STRATUM_LINES, strict=False):
                w = rows.loc[rows[column] == name, "w"]
                density(panel, w, -1, 1, color=colour, ls=line, label=f"{name} (n = {len(w):,})")
            panel.axvline(0, color=GREY, lw=0.8, ls=":")
            panel.set_title(f"{case} against {control}")
            legend(panel, title=title, title_fontsize=8, loc="upper left", alignment="left")
        row[0].set(ylabel="Density of background elements", ylim=(0, 1.5 * row[0].get_ylim()[1]))
    for panel in axes[-1]:
        panel.set_xlabel(W_LABEL)
    return figure


def distance_schematic(label: str) -> Figure:
    """Figure 8. It is a drawing of equation 5, and shows no data."""
    heading = f"Schematic of the distance used for {label}; no data are shown"
    figure, axes = panels(heading, 1, 2, (3.6, 2.3), sharey=True)
    time = np.linspace(0, 60, 300)
    apexes = {"Apart: d > 0": (16, 44), "Overlapping: d = 0": (24, 35)}
    peaks = (("background", BLUE, -0.1), ("spiked", RED, -0.2))  # with the height of each one's bar
    for panel, (title, centres) in zip(axes[0], apexes.items(), strict=True):
        for centre, (name, colour, height) in zip(centres, peaks, strict=True):
            panel.plot(time, np.exp(-0.5 * ((time - centre) / 4) ** 2), color=colour, label=name)
            panel.plot([centre - 8, centre + 8], [height, height], color=colour, lw=4, solid_capstyle="butt")
        panel.set(title=title, xlabel="Retention time (s); bars are the features' extents", yticks=[])
    axes[0, 0].annotate("", (24, -0.15), (36, -0.15), arrowprops={"arrowstyle": "<->"})
    axes[0, 0].text(30, -0.08, "d", ha="center")
    axes[0, 0].set_ylabel("Ion signal")
    legend(axes[0, 1], loc="upper right")
    return figure


def positive_distances(elements: pd.DataFrame, label: str) -> Figure:
    """Figure 10."""
    figure, axes = one_panel(label, (5.4, 3.2))
    positive = elements[elements["distance"] > 0]
    for case, colour in ordered_colours(list(elements["case"].unique())).items():
        distances = positive.loc[positive["case"] == case, "distance"]
        density(axes, np.log10(distances), -2, 3.5, color=colour, label=f"{case} (n = {len(distances):,})")
    axes.set_xticks(range(-2, 4), ["≤ 0.01", "0.1", "1", "10", "100", "1000"])
    axes.set(xlabel="Interference distance (s)", ylabel="Density, per decade", ylim=(0, None))
    legend(axes, title="Positive cohort")
    return figure


def w_by_time(elements: pd.DataFrame, label: str) -> Figure:
    """Mean w, and the share that overlaps a spiked feature, in twelve equally filled stretches of the gradient."""
    figure, ((left, right),) = panels(label, 1, 2)
    for case, colour in ordered_colours(list(elements["case"].unique())).items():
        rows = elements[elements["case"] == case].dropna(subset="time")
        bins = rows.assign(overlaps=rows["distance"] == 0).groupby(equal_bins(rows["time"], 12))
        time = bins["time"].median()
        left.errorbar(time, bins["w"].mean(), 2 * bins["w"].sem(), color=colour, marker="o", ms=3, label=case)
        right.plot(time, bins["overlaps"].mean(), color=colour, marker="o", ms=3)
    left.axhline(0, color=GREY, lw=0.8, ls=":")
    left.set(xlabel="Retention time (s)", ylabel="Mean w ± 2 standard errors")
    right.set(xlabel="Retention time (s)", ylabel="Share in the zero cohort", ylim=(0, 1))
    figure.legend(loc="outside right center", title="Sample")
    return figure


def calls(tables: dict[str, pd.DataFrame], label: str) -> Figure:
    """Table 2 as a picture, at the finest level: the paper's normalisation, and median-ratio beside it."""
    figure, axes = panels(label, 1, 2)
    for normalisation, table in tables.items():
        for measure, rows in table.groupby("measure", sort=False):
            rows = rows[rows["level"] == rows["level"].iloc[0]]
            name = f"{MEASURE_NAMES[str(measure)]}, {normalisation}"
            line = {
                "color": BLUE if measure == "ion" else ORANGE,
                "ls": "--" if normalisation == "median-ratio" else "-",
            }
            axes[0, 0].plot(rows["case"], rows["spiked_up"], marker="o", ms=4, label=name, **line)
            axes[0, 1].plot(rows["case"], rows["background_down"], marker="o", ms=4, **line)
    control = next(iter(tables.values()))["control"].iloc[0]
    titles = ("Spiked proteins called higher", "Background proteins called lower")
    for panel, title in zip(axes[0], titles, strict=True):
        panel.set(title=title, xlabel=f"Sample, against {control}", ylabel="Proteins")
        panel.set_ylim(0, max(1, panel.get_ylim()[1]))
    figure.legend(loc="outside lower center", ncols=2)
    return figure
