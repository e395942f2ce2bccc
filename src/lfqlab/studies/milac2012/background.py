"""The background's w, element by element, on which Figures 7, 9 and 10 and Table 3 rest."""

import numpy as np
import pandas as pd

from lfqlab.abundance.matrix import proteins_of
from lfqlab.abundance.quantities import Quantities
from lfqlab.datasets.dataset import Dataset
from lfqlab.design.model import design_of
from lfqlab.pipelines.prepare import prepare
from lfqlab.stats.wilcoxon_tau import scaled_wilcoxon
from lfqlab.studies import Settings
from lfqlab.studies.milac2012.tau import paper_pipeline


def cases_by_dose(dataset: Dataset) -> list[str]:
    assert dataset.truth is not None
    return list(dataset.truth.median().drop(dataset.control).sort_values(kind="stable").index)


def shown(cases: list[str]) -> list[str]:
    """The lowest, middle and highest: the paper shows A, C and E."""
    return list(dict.fromkeys([cases[0], cases[(len(cases) - 1) // 2], cases[-1]]))


def highest_case(dataset: Dataset) -> str | None:
    """The case that answers for the paper's E. A part of the CPTAC study that lacks E has none."""
    cases = cases_by_dose(dataset)
    return None if dataset.about["provenance"] == "reprocessed" and "E" not in cases else cases[-1]


def background_w(dataset: Dataset, quantities: Quantities, case: str, settings: Settings) -> pd.DataFrame:
    """`w` with the paper's sign, and each element's `abundance` and `missing` stratum in the control."""
    pipeline = paper_pipeline(settings, "ion")
    comparison = prepare(quantities, design_of(dataset.analysable, case, dataset.control, pipeline.demands), pipeline)
    control = comparison.values.loc[:, ~comparison.is_case]
    w = pd.Series(-scaled_wilcoxon(comparison.raw, comparison.is_case), control.index).round(12)
    background = ~proteins_of(control).isin(dataset.spiked)
    total, missing = control[background].sum(axis=1), control[background].isna().mean(axis=1)
    strata = {
        "abundance": pd.Categorical(np.where(total > total.median(), "high", "low"), ["low", "high"]),
        "missing": pd.Categorical(np.where(missing < 0.5, "few", "many"), ["few", "many"]),
    }
    return pd.DataFrame({"case": case, "w": w[background], **strata})
