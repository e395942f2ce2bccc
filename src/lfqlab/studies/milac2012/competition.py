"""Section 3.2, second half: ion competition (Table 3, Figures 8 to 10)."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from lfqlab.abundance.matrix import element_index
from lfqlab.datasets.dataset import Dataset
from lfqlab.figures import spike_in as figures
from lfqlab.studies import Results, Settings
from lfqlab.studies.milac2012.background import background_w, cases_by_dose, shown
from lfqlab.studies.milac2012.competition_findings import Findings
from lfqlab.studies.milac2012.interference import COHORTS, cohort_of, interference_distance, spearman
from lfqlab.studies.milac2012.tau import paper_quantities
from lfqlab.studies.scorecard import findings_table


def analyse(dataset: Dataset, settings: Settings) -> Results:
    observations, cases = dataset.observations, cases_by_dose(dataset)
    quantities, measured = paper_quantities(observations), "rt_sigma" in observations
    chosen = settings["extent_sigmas" if measured else "assumed_extent_seconds"]
    tried = sorted({chosen, *settings["other_extent_sigmas" if measured else "other_extent_seconds"]})
    features = _features(dataset)
    runs = dataset.samples.groupby("condition")["run"].agg(list)
    base = {case: background_w(dataset, quantities, case, settings) for case in cases}

    def at(extent: float) -> pd.DataFrame:
        tables = []
        for case, rows in base.items():
            own = features[features["run"].isin(runs[case])].assign(reach=lambda rows: extent * rows["unit"])
            rows = rows.join(interference_distance(own, settings["distance_over_runs"]))
            tables.append(rows.assign(cohort=pd.Categorical(cohort_of(rows["distance"]), COHORTS)))
        return pd.concat(tables)

    def named(extent: float) -> str:
        return f"±{extent:g} sigma, measured" if measured else f"±{extent:g} s, assumed"

    by_width = pd.concat(_cohorts(at(extent)).assign(extent=named(extent)) for extent in tried)
    elements, summary = at(chosen), by_width[by_width["extent"] == named(chosen)]
    label = f"{dataset.label}; extent {named(chosen)}"
    findings = Findings(dataset, elements, summary.set_index("case"), named(chosen), settings["seed"])
    return {
        "table3": summary[["case", *COHORTS, "total", "extent"]],
        "table3_by_width": by_width[["extent", *by_width.columns.drop("extent")]],
        "figure8_distance": figures.distance_schematic(dataset.label),
        "figure9_ion_competition": figures.stratified_w(
            elements, {"cohort": "Cohort"}, shown(cases), dataset.control, label
        ),
        "figure10_distances": figures.positive_distances(elements, label),
        "w_by_retention_time": figures.w_by_time(elements, label),
        "findings": findings_table(findings.all()),
    }


def _features(dataset: Dataset) -> pd.DataFrame:
    """Those with a time, by element. An extent is so many of a feature's `unit`: its sigma, or else a second."""
    timed = dataset.observations.dropna(subset="rt_apex")
    columns = {
        "run": timed["run"],
        "apex": timed["rt_apex"],
        "unit": timed.get("rt_sigma", 1.0),
        "spiked": timed["protein"].isin(dataset.spiked),
    }
    return pd.DataFrame(columns).set_axis(element_index(timed))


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
    return excess, 2 * ndtr(-abs(excess) / error) if error > 0 else np.nan
