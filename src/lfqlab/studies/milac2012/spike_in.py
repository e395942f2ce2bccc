"""Section 3.2, first half: which proteins are called at each spike level (Tables 1 and 2, Figures 5 to 7)."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.benchmark.roc import roc_area, roc_curve
from lfqlab.datasets.dataset import Dataset
from lfqlab.figures import spike_in as figures
from lfqlab.pipelines.run import run_pipeline
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings
from lfqlab.studies.milac2012.background import background_w, cases_by_dose, highest_case, shown
from lfqlab.studies.milac2012.spike_in_findings import CELLS, STRATA, of_table2, of_trends
from lfqlab.studies.milac2012.tau import levels_and_measures, paper_pipeline, paper_quantities, t_variant_finding
from lfqlab.studies.resampling import Resamples
from lfqlab.studies.scorecard import Finding, findings_table

KEYS = ["level", "measure", "case", "control"]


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
    at_finest = pd.concat(
        tests[(tests["level"] == one.level) & (tests["measure"] == one.measure)]
        for one in sorted(finest, key=grid.index)
    )
    variants = _variants({"wilcoxon": at_finest, "t": by_t}, settings["fdr"])
    background = at_finest[~at_finest["spiked"]].dropna(subset="p_value").sort_values("measure", ascending=False)
    elements = pd.concat([background_w(dataset, quantities, case, settings) for case in shown(cases)])
    resamples = Resamples(quantities.proteins.index, settings["seed"], dataset.spiked)
    findings = [
        *_values(dataset, table2),
        t_variant_finding(_resampled_areas({"wilcoxon": at_finest, "t": by_t}, resamples), resamples),
        *of_table2(_calls(tests, settings["fdr"]), table2_by_ratio, highest_case(dataset), resamples),
        *(of_trends(background, elements, shown(cases), resamples) if len(cases) > 2 else ()),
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
    return tests.assign(spiked=tests["protein"].isin(dataset.spiked), tau=-tests["statistic"]).set_index("protein")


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
    return _calls(tests, fdr).groupby(KEYS, sort=False).sum().reset_index()


def _calls(tests: pd.DataFrame, fdr: float) -> pd.DataFrame:
    """For each protein and test, the cell of Table 2 that it counts in."""
    called, up, spiked = tests["q_value"] <= fdr, tests["statistic"] > 0, tests["spiked"]
    cells = {
        "spiked_up": called & spiked & up,
        "spiked_down": called & spiked & ~up,
        "background_up": called & ~spiked & up,
        "background_down": called & ~spiked & ~up,
    }
    return tests[KEYS].assign(**cells, total=called)


def _variants(tests: dict[str, pd.DataFrame], fdr: float) -> pd.DataFrame:
    rows = []
    for statistic, table in tests.items():
        tested = table.dropna(subset="p_value")
        for (level, measure, case), one in tested.groupby(["level", "measure", "case"], sort=False):
            area = roc_area(roc_curve(one["statistic"].abs().to_numpy(), one["spiked"].to_numpy()))
            called = one["spiked"][one["q_value"] <= fdr]
            rows.append((level, measure, case, statistic, area, called.sum(), (~called).sum()))
    return pd.DataFrame(rows, columns=["level", "measure", "case", "statistic", "roc_area", "spiked", "background"])


def _resampled_areas(tests: dict[str, pd.DataFrame], resamples: Resamples) -> pd.DataFrame:
    areas = {
        (statistic, *key): resamples.roc_area(one["statistic"].abs(), one["spiked"].to_numpy())
        for statistic, table in tests.items()
        for key, one in table.dropna(subset="p_value").groupby(KEYS)
    }
    return pd.concat(areas, axis=1)


def _values(dataset: Dataset, table2: pd.DataFrame) -> Iterator[Finding]:
    for row in table2.to_dict("records"):
        for cell in (*CELLS, "total"):
            item = f"table2.{row['level']}.{row['measure']}.{row['case']}.{cell}"
            yield Finding(item, row[cell], f"against {dataset.control}")
