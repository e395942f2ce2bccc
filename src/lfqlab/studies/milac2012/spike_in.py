"""Section 3.2, first half: the samples (Table 1), and which proteins are called at each spike level (Table 2)."""

import pandas as pd

from lfqlab.benchmark.roc import roc_area, roc_curve
from lfqlab.datasets.dataset import Outline
from lfqlab.studies.milac2012.design import cases_by_dose

KEYS = ["level", "measure", "case", "control"]


def table1(dataset: Outline) -> pd.DataFrame:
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


def table2(tests: pd.DataFrame, fdr: float) -> pd.DataFrame:
    return calls_of(tests, fdr).groupby(KEYS, sort=False).sum().reset_index()


def calls_of(tests: pd.DataFrame, fdr: float) -> pd.DataFrame:
    """For each protein and test, the cell of Table 2 that it counts in."""
    called, up, spiked = tests["q_value"] <= fdr, tests["statistic"] > 0, tests["spiked"]
    cells = {
        "spiked_up": called & spiked & up,
        "spiked_down": called & spiked & ~up,
        "background_up": called & ~spiked & up,
        "background_down": called & ~spiked & ~up,
    }
    return tests[KEYS].assign(**cells, total=called)


def by_statistic(tests: dict[str, pd.DataFrame], fdr: float) -> pd.DataFrame:
    """How well each statistic's tau tells spiked proteins from the background."""
    rows = []
    for statistic, table in tests.items():
        tested = table.dropna(subset="p_value")
        for (level, measure, case), one in tested.groupby(["level", "measure", "case"], sort=False):
            area = roc_area(roc_curve(one["statistic"].abs().to_numpy(), one["spiked"].to_numpy()))
            called = one["spiked"][one["q_value"] <= fdr]
            rows.append((level, measure, case, statistic, area, called.sum(), (~called).sum()))
    return pd.DataFrame(rows, columns=["level", "measure", "case", "statistic", "roc_area", "spiked", "background"])
