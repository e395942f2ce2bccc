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
from lfqlab.studies.milac2012.tau import levels_and_measures, paper_pipeline, paper_quantities, t_variant_finding
from lfqlab.studies.resampling import Resamples, as_found
from lfqlab.studies.scorecard import Finding, findings_table
from lfqlab.tables.columns import LEVELS, Flags, Floats

KEYS = ["search", "statistic", "level", "measure"]
FINE = ["species", "peptide"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    assert dataset.truth is not None
    searches = dataset.searches or {"as supplied": dataset.observations}
    proteins = {name for rows in searches.values() for name in rows["protein"].dropna().unique()}
    resamples, tables, resampled = Resamples(proteins, settings["seed"], dataset.spiked), [], {}
    for search, rows in searches.items():
        scores, changed = _scores(dataset, rows, settings)
        for key, score in scores.items():
            tables.append(_curve(score, changed).assign(**dict(zip(KEYS, (search, *key), strict=True))))
            resampled[search, *key] = resamples.roc_area(score, changed)
    curves = pd.concat(tables)
    areas = curves[[*KEYS, "roc_area", "changed", "unchanged"]].drop_duplicates()
    case, control = dataset.contrasts[0]
    return {
        "roc_areas": areas,
        "figure2_design": figures.design(dataset.truth[[control, case]], dataset.label),
        "figure3_roc": figures.roc_curves(curves[curves["statistic"] == "wilcoxon"], dataset.label),
        "findings": findings_table(_findings(pd.concat(resampled, axis=1, names=KEYS), resamples)),
    }


def _scores(dataset: Dataset, observations: pd.DataFrame, settings: Settings) -> tuple[pd.DataFrame, Flags]:
    """|tau| by each pipeline, and which proteins change. Contrasts are pooled, over the proteins that all can test."""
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
    truth = pd.concat(true_log2_ratios(dataset.truth, quantities.proteins.index, *pair) for pair in dataset.contrasts)
    scores = pd.DataFrame(columns, truth.index)
    tested = scores.notna().all(axis=1).to_numpy()
    return scores[tested], truth.to_numpy()[tested] != 0


def _curve(score: pd.Series, changed: Flags) -> pd.DataFrame:
    curve = roc_curve(score.to_numpy(), changed)
    return curve.assign(roc_area=roc_area(curve), changed=changed.sum(), unchanged=(~changed).sum())


def _findings(areas: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    """`areas` is resamples by `KEYS`."""

    def by_level(search: str, measure: str) -> pd.DataFrame:
        keys = [(search, "wilcoxon", level, measure) for level in LEVELS]
        return areas.reindex(columns=keys).set_axis(LEVELS, axis=1)

    def listed(search: str) -> str:
        found = as_found(areas).items()
        return ", ".join(f"{key[2]} {key[3]} {area:.3f}" for key, area in found if key[:2] == (search, "wilcoxon"))

    first = areas.columns[0][0]
    ion, count, semi_ion, semi_count = (
        by_level(search, measure) for search in (first, "semi") for measure in ("ion", "count")
    )
    gain = ion / count - 1
    of_first = {
        "ion_above_count": gain[FINE].mean(axis=1),
        "ion_gain": gain[FINE].mean(axis=1),
        "equal_at_protein_level": gain["protein"].abs(),
        "ion_worse_at_protein_level": ion[FINE].min(axis=1) - ion["protein"],
        "count_constant": count.max(axis=1, skipna=False) - count.min(axis=1),
    }
    of_semi = {
        "semi_reverses": (semi_ion - semi_count)[FINE].max(axis=1),
        "semi_recovers": (semi_ion["protein"] - ion["protein"]).abs(),
    }
    for search, claims in ((first, of_first), ("semi", of_semi)):
        yield from (resamples.finding(f"figure3.{item}", figures, listed(search)) for item, figures in claims.items())
    yield t_variant_finding(areas[first], resamples)
