"""Section 3.2, first half: which proteins are called at each spike level (Tables 1 and 2, Figures 5 to 7)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.benchmark.roc import roc_area, roc_curve
from lfqlab.datasets.dataset import Dataset
from lfqlab.figures import spike_in as figures
from lfqlab.pipelines.run import run_pipeline
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings
from lfqlab.studies.milac2012.background import background_w, cases_by_dose, highest_case, shown
from lfqlab.studies.milac2012.tau import levels_and_measures, paper_pipeline, paper_quantities
from lfqlab.studies.scorecard import Finding, findings_table

CELLS = ["spiked_up", "spiked_down", "background_up", "background_down"]
STRATA = {"abundance": "Abundance in the control", "missing": "Missing in the control"}


def analyse(dataset: Dataset, settings: Settings) -> Results:
    quantities, cases = paper_quantities(dataset.observations), cases_by_dose(dataset)
    grid = [paper_pipeline(settings, measure, level) for level, measure in levels_and_measures(quantities)]
    finest = _first_of_each_measure(grid)
    tests = _test(dataset, quantities, grid)
    by_ratio = _test(dataset, quantities, [replace(pipeline, normalise="median-ratio") for pipeline in grid])
    by_more = _test(dataset, quantities, _with_options(finest, permutations=settings["more_permutations"]))
    by_t = _test(dataset, quantities, _with_options(finest, statistic="t"))

    table1, table2 = _table1(dataset), _table2(tests, settings["fdr"])
    table2_by_ratio = _table2(by_ratio, settings["fdr"])
    at_finest = tests.merge(by_t[["level", "measure"]].drop_duplicates())
    variants = _variants({"wilcoxon": at_finest, "t": by_t}, settings["fdr"])
    background = at_finest[~at_finest["spiked"]].dropna(subset="p_value").sort_values("measure", ascending=False)
    elements = pd.concat([background_w(dataset, quantities, case, settings) for case in shown(cases)])
    findings = [
        *_values(dataset, table2),
        *_table2_findings(dataset, table2, table2_by_ratio, variants),
        *(_trends(background, elements, shown(cases)) if len(cases) > 2 else ()),
    ]
    common = (shown(cases), dataset.control, dataset.label)
    return {
        "table1": table1,
        "table2": table2,
        "table2_median_ratio": table2_by_ratio,
        "table2_more_permutations": _table2(by_more, settings["fdr"]),
        "table2_calls": figures.calls(
            {"as the paper normalises": table2, "median-ratio": table2_by_ratio}, dataset.label
        ),
        "t_variant": variants,
        "figure5_p_values": figures.background_densities(background, "p_value", *common),
        "figure6_tau": figures.background_densities(background, "tau", *common),
        "figure7_stratified_w": figures.stratified_w(elements, STRATA, *common),
        "findings": findings_table(findings),
    }


def _first_of_each_measure(grid: list[Pipeline]) -> list[Pipeline]:
    """In the order of the grid's last level, which has every measure."""
    measures = [pipeline.measure for pipeline in grid if pipeline.level == grid[-1].level]
    return [next(pipeline for pipeline in grid if pipeline.measure == measure) for measure in measures]


def _with_options(pipelines: list[Pipeline], **options: object) -> list[Pipeline]:
    return [replace(pipeline, options={**pipeline.options, **options}) for pipeline in pipelines]


def _test(dataset: Dataset, quantities: Quantities, pipelines: list[Pipeline]) -> pd.DataFrame:
    tests = pd.concat(
        run_pipeline(quantities, dataset.analysable, case, dataset.control, pipeline, explain=False).assign(
            level=pipeline.level, measure=pipeline.measure, case=case, control=dataset.control
        )
        for pipeline in pipelines
        for case in cases_by_dose(dataset)
    )
    return tests.assign(spiked=tests["protein"].isin(dataset.spiked), tau=-tests["statistic"])


def _table1(dataset: Dataset) -> pd.DataFrame:
    assert dataset.truth is not None
    truth, order = dataset.about.get("truth", {}), [dataset.control, *cases_by_dose(dataset)]
    return pd.DataFrame(
        {
            "sample": order,
            "background": truth.get("background"),
            "background_unit": truth.get("background_unit"),
            "spike": dataset.truth.median()[order].to_numpy(),
            "spike_unit": truth.get("unit"),
            "runs": dataset.samples["condition"].value_counts()[order].to_numpy(),
        }
    )


def _table2(tests: pd.DataFrame, fdr: float) -> pd.DataFrame:
    called, up, spiked = tests["q_value"] <= fdr, tests["statistic"] > 0, tests["spiked"]
    cells = {
        "spiked_up": called & spiked & up,
        "spiked_down": called & spiked & ~up,
        "background_up": called & ~spiked & up,
        "background_down": called & ~spiked & ~up,
    }
    keys = ["level", "measure", "case", "control"]
    return tests[keys].assign(**cells, total=called).groupby(keys, sort=False).sum().reset_index()


def _variants(tests: dict[str, pd.DataFrame], fdr: float) -> pd.DataFrame:
    rows = []
    for statistic, table in tests.items():
        tested = table.dropna(subset="p_value")
        for (level, measure, case), one in tested.groupby(["level", "measure", "case"], sort=False):
            area = roc_area(roc_curve(one["statistic"].abs().to_numpy(), one["spiked"].to_numpy()))
            called = one["spiked"][one["q_value"] <= fdr]
            rows.append((level, measure, case, statistic, area, called.sum(), (~called).sum()))
    return pd.DataFrame(rows, columns=["level", "measure", "case", "statistic", "roc_area", "spiked", "background"])


def _values(dataset: Dataset, table2: pd.DataFrame) -> Iterator[Finding]:
    for row in table2.to_dict("records"):
        for cell in (*CELLS, "total"):
            item = f"table2.{row['level']}.{row['measure']}.{row['case']}.{cell}"
            yield Finding(item, row[cell], f"against {dataset.control}")


def _table2_findings(
    dataset: Dataset, table2: pd.DataFrame, by_ratio: pd.DataFrame, variants: pd.DataFrame
) -> Iterator[Finding]:
    areas = variants.groupby("statistic")["roc_area"].mean()
    yield Finding(
        "t_variant_worse",
        areas["wilcoxon"] - areas["t"],
        f"mean ROC area {areas['wilcoxon']:.3f} with w, {areas['t']:.3f} with t",
    )
    if table2["total"].sum() == 0:  # a design that can call nothing says nothing about what is called
        return
    yield Finding("no_spike_called_lower", table2["spiked_down"].sum())
    both = table2.pivot(index=["level", "case"], columns="measure", values="spiked_up").dropna()
    if both.shape[1] == 2:
        totals = both.sum()
        note = (
            f"{totals['count']:.0f} calls by count and {totals['ion']:.0f} by ion abundance, over all levels and cases"
        )
        yield Finding("count_finds_more_spikes", totals["count"] - totals["ion"], note)
    if (top := highest_case(dataset)) is not None:
        yield from _background_findings(table2, by_ratio, top)


def _background_findings(table2: pd.DataFrame, by_ratio: pd.DataFrame, top: str) -> Iterator[Finding]:
    """What is called among the unchanged proteins at the highest spike."""
    finest = table2[(table2["measure"] == "ion") & (table2["level"] == table2["level"].iloc[0])].set_index("case")
    down, up = finest["background_down"], finest["background_up"]
    rescaled = by_ratio.loc[by_ratio["case"] == top, "background_down"].iloc[0]
    note = f"{down[top]} lower and {up[top]} higher in {top}; {rescaled} lower under median-ratio normalisation"
    yield Finding("background_falls_in_highest", down[top] - np.max([up[top], *down.drop(top)]), note)
    called = table2[table2["case"] == top].assign(called=lambda rows: rows["background_up"] + rows["background_down"])
    by_measure = called.pivot(index="level", columns="measure", values="called").dropna()
    if by_measure.shape[1] == 2:
        yield Finding("background_more_by_ion_than_count", (by_measure["ion"] - by_measure["count"]).min(), f"in {top}")
    by_level = called[called["measure"] == "ion"].set_index("level")["called"]
    yield Finding("background_most_at_protein_level", by_level["protein"] - by_level.drop("protein").max(), f"in {top}")


def _trends(background: pd.DataFrame, elements: pd.DataFrame, cases: list[str]) -> Iterator[Finding]:
    def rise(item: str, values: pd.Series) -> Finding:
        return Finding(item, values[cases].diff().min(), ", ".join(f"{values[case]:.3f} in {case}" for case in cases))

    for measure, rows in background.groupby("measure"):
        yield rise(f"figure5.{measure}", (rows["p_value"] < 0.05).groupby(rows["case"].to_numpy()).mean())
        yield rise(f"figure6.{measure}", rows.groupby("case")["tau"].mean())
    shifts = {}
    for column in STRATA:
        means = elements.groupby(["case", column])["w"].mean()
        shift = shifts[column] = means[cases[-1]] - means[cases[0]]
        note = ", ".join(f"{name}: {value:.3f}" for name, value in shift.items())
        yield Finding(f"figure7.{column}", shift.min() / (abs(shift.max()) if column == "abundance" else 1), note)
    yield Finding(
        "figure7.many_missing_less", shifts["missing"].get("few", np.nan) - shifts["missing"].get("many", np.nan)
    )
