"""Section 3.1: how well tau tells changed proteins from unchanged ones (Figures 2 and 3)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lfqlab.benchmark.roc import roc_area, roc_curve
from lfqlab.datasets.dataset import Dataset
from lfqlab.datasets.truth import true_log2_ratios
from lfqlab.figures import mixtures as figures
from lfqlab.pipelines.run import run_pipeline
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings
from lfqlab.studies.milac2012.tau import levels_and_measures, paper_pipeline, paper_quantities
from lfqlab.studies.scorecard import Finding, findings_table
from lfqlab.tables import Floats

KEYS = ["search", "statistic", "level", "measure"]
FINE = ["species", "peptide"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    assert dataset.truth is not None
    searches = dataset.searches or {"as supplied": dataset.observations}
    curves = pd.concat(curve for search, rows in searches.items() for curve in _curves(dataset, search, rows, settings))
    areas = curves[[*KEYS, "roc_area", "changed", "unchanged"]].drop_duplicates()
    case, control = dataset.contrasts[0]
    return {
        "roc_areas": areas,
        "figure2_design": figures.design(dataset.truth[[control, case]], dataset.label),
        "figure3_roc": figures.roc_curves(curves[curves["statistic"] == "wilcoxon"], dataset.label),
        "findings": findings_table(_findings(areas)),
    }


def _curves(dataset: Dataset, search: str, observations: pd.DataFrame, settings: Settings) -> Iterator[pd.DataFrame]:
    """All contrasts are pooled, and every curve is over the same proteins: those that all could test."""
    assert dataset.truth is not None
    quantities = paper_quantities(observations)

    def size_of_tau(pipeline: Pipeline) -> Floats:
        tables = (
            run_pipeline(quantities, dataset.analysable, *pair, pipeline, explain=False) for pair in dataset.contrasts
        )
        return np.abs(np.concatenate([table["statistic"] for table in tables]))

    columns = {
        (statistic, level, measure): size_of_tau(paper_pipeline(settings, measure, level, statistic))
        for statistic in ("wilcoxon", "t")
        for level, measure in levels_and_measures(quantities)
    }
    scores = pd.DataFrame(columns).dropna()
    ratios = [true_log2_ratios(dataset.truth, quantities.proteins.index, *contrast) for contrast in dataset.contrasts]
    changed = np.concatenate(ratios)[scores.index] != 0
    for key, score in scores.items():
        curve = roc_curve(score.to_numpy(), changed)
        names = dict(zip(KEYS, (search, *key), strict=True))
        yield curve.assign(**names, roc_area=roc_area(curve), changed=changed.sum(), unchanged=(~changed).sum())


def _findings(areas: pd.DataFrame) -> Iterator[Finding]:
    def table(search: str) -> pd.DataFrame:
        own = areas[(areas["search"] == search) & (areas["statistic"] == "wilcoxon")]
        return own.pivot(index="level", columns="measure", values="roc_area").reindex(
            index=[*FINE, "protein"], columns=["ion", "count"]
        )

    def listed(values: pd.DataFrame) -> str:
        return ", ".join(f"{' '.join(key)} {area:.3f}" for key, area in values.stack().dropna().items())

    first = areas["search"].iloc[0]
    full, semi = table(first), table("semi")
    gain, note = full["ion"] / full["count"] - 1, listed(full)
    yield Finding("figure3.ion_above_count", gain[FINE].mean(), note)
    yield Finding("figure3.ion_gain", gain[FINE].mean(), note)
    yield Finding("figure3.equal_at_protein_level", abs(gain["protein"]), note)
    yield Finding("figure3.ion_worse_at_protein_level", full["ion"][FINE].min() - full["ion"]["protein"], note)
    yield Finding("figure3.count_constant", full["count"].max(skipna=False) - full["count"].min(), note)
    yield Finding("figure3.semi_reverses", (semi["ion"] - semi["count"])[FINE].max(), listed(semi))
    yield Finding("figure3.semi_recovers", abs(semi["ion"]["protein"] - full["ion"]["protein"]), listed(semi))
    means = areas[areas["search"] == first].groupby("statistic")["roc_area"].mean()
    note = f"mean ROC area {means['wilcoxon']:.3f} with w, {means['t']:.3f} with t"
    yield Finding("t_variant_worse", means["wilcoxon"] - means["t"], note)
