"""Counts against intensities, and the tests at two, three and more replicates (sections 2.3 and 3.2)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.figures.review import tests_by_replicates
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings
from lfqlab.studies.resampling import RESAMPLES, Resamples, as_found, lead
from lfqlab.studies.scorecard import Finding, findings_table
from lfqlab.studies.wu2013.scoring import Scorer, unresampled

MEASURES = {
    "count": Pipeline("moderated-quasi-poisson"),
    "ion": Pipeline("moderated-t", "ion"),
    "ion, biweight of peptide ratios": Pipeline("moderated-t", "ion", ratio="biweight"),
    "ion, weighted mean of peptide ratios": Pipeline("moderated-t", "ion", ratio="weighted"),
}
ZHANG = ["t", "lpe", "g", "fisher", "audic-claverie"]  # the five that Zhang et al. 2006 compared
TESTS = [*ZHANG, "plgem", "qspec", "resasc", "beta-binomial"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    scorer, samples = Scorer(dataset, settings["fdr"], settings["seed"]), dataset.analysable
    spread = np.linspace(0, len(dataset.contrasts) - 1, settings["contrasts"]).round().astype(int)
    contrasts = [dataset.contrasts[number] for number in np.unique(spread)]
    measures = scorer.scored(samples, contrasts, MEASURES)

    pipelines = {test: Pipeline(test, "count", blocks=False, seed=settings["seed"]) for test in TESTS}
    sizes = samples["condition"].value_counts()
    tables = {}
    for replicates in sorted({2, 3, max(min(sizes[case], sizes[control]) for case, control in contrasts)}):
        enough = [pair for pair in contrasts if sizes[list(pair)].min() >= replicates]
        tables[replicates] = scorer.scored(samples.groupby("condition").head(replicates), enough, pipelines)
    tests = pd.concat(tables, names=["replicates", "test", "resample"]).drop(columns="fold_change_error")
    table = unresampled(tests).reset_index()
    findings = [*_of_measures(measures, scorer.resamples), *_of_tests(tests["pauc"].reset_index(), scorer.resamples)]
    return {
        "counts_against_intensities": unresampled(measures).reset_index(names="measure"),
        "tests_by_replicates": table,
        "replicates": tests_by_replicates(table, dataset.label),
        "findings": findings_table(findings),
    }


def _of_measures(measures: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    claims = {"counts_find_more": ("true_positives", ".0f"), "intensities_truer": ("fold_change_error", ".2f")}
    for item, (score, form) in claims.items():
        figures = measures[score].unstack("name").reindex(index=range(RESAMPLES + 1), columns=["count", "ion"])
        note = f"{as_found(figures)['count']:{form}} by count, {as_found(figures)['ion']:{form}} by ion abundance"
        yield resamples.finding(item, figures["count"] - figures["ion"], note)


def _of_tests(areas: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    def best(item: str, test: str, among: list[str], rows: pd.Series) -> Finding:
        means = areas[rows].groupby(["resample", "test"])["pauc"].mean().unstack("test")
        means = means.reindex(index=range(RESAMPLES + 1), columns=among)
        found = as_found(means)
        rivals = found.drop(test).dropna()
        note = f"{test} {found[test]:.3f}, {rivals.idxmax()} {rivals.max():.3f}" if len(rivals) else ""
        return resamples.finding(item, lead(means, test), note)

    yield best("t_best_from_three", "t", ZHANG, areas["replicates"] >= 3)
    yield best("lpe_beats_t", "lpe", ["lpe", "t"], areas["replicates"] <= 3)
    yield best("beta_binomial_best", "beta-binomial", TESTS, areas["replicates"] >= 3)
