"""Table 3: the sizes of the interference cohorts, and the tests of ion competition beside them."""

import numpy as np
import pandas as pd
import scipy

from lfqlab.studies.milac2012.interference import COHORTS, spearman


def table3(elements: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """At the chosen extent, and with the tests at every extent."""
    by_extent = elements.groupby("extent", sort=False)
    by_width = pd.concat({extent: _cohorts(rows) for extent, rows in by_extent}, names=["extent"]).reset_index("extent")
    chosen = by_width[by_width["extent"].isin(elements["extent"][elements["chosen"]].unique())]
    return chosen[["case", *COHORTS, "total", "extent"]], by_width


def _cohorts(elements: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for case, one in elements.groupby("case", sort=False):
        w = one.groupby("cohort", observed=False)["w"]
        means = w.mean().rename(lambda cohort: f"mean_w_{cohort}")
        rho, p = spearman(one["w"], one["distance"])
        excess, p_excess = _excess_at_equal_runs(one)
        tests = {"spearman": rho, "spearman_p": p, "zero_excess": excess, "zero_excess_p": p_excess}
        rows.append({"case": case, **w.size(), "total": len(one), **means, **tests})
    return pd.DataFrame(rows)


def _excess_at_equal_runs(elements: pd.DataFrame) -> tuple[float, float]:
    """How far the zero cohort's w exceeds the positive cohort's, among elements timed in equally many case runs.

    An element seen in few case runs has a high w, and also fewer chances of a positive distance. That alone shifts the
    zero cohort, with no competition at all, so the cohorts are compared within those strata.
    """
    rows = elements[elements["cohort"] != "missing"]
    columns = pd.DataFrame({"w": rows["w"].to_numpy(), "zero": (rows["cohort"] == "zero").to_numpy(dtype=float)})
    w, zero = (columns - columns.groupby(rows["runs"].to_numpy()).transform("mean")).to_numpy().T
    if zero @ zero == 0:
        return np.nan, np.nan
    excess = w @ zero / (zero @ zero)
    error = np.sqrt(np.sum((zero * (w - excess * zero)) ** 2)) / (zero @ zero)
    return excess, 2 * scipy.special.ndtr(-abs(excess) / error) if error > 0 else np.nan
