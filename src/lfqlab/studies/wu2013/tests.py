"""Counts against intensities, and the tests at two, three and more replicates (sections 2.3 and 3.2)."""

import numpy as np
import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.experiment.build import Experiment
from lfqlab.figures.review import tests_by_replicates
from lfqlab.pipelines.settings import Pipeline
from lfqlab.studies import Results, Settings
from lfqlab.studies.scorecard import Finding, findings_table
from lfqlab.studies.wu2013.scoring import scored

MEASURES = {
    "count": Pipeline("moderated-quasi-poisson"),
    "ion": Pipeline("moderated-t", "ion"),
    "ion, biweight of peptide ratios": Pipeline("moderated-t", "ion", ratio="biweight"),
    "ion, weighted mean of peptide ratios": Pipeline("moderated-t", "ion", ratio="weighted"),
}
ZHANG = ["t", "lpe", "g", "fisher", "audic-claverie"]  # the five that Zhang et al. 2006 compared
TESTS = [*ZHANG, "plgem", "qspec", "resasc", "beta-binomial"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    experiment, samples, fdr = Experiment(dataset.observations), dataset.analysable, settings["fdr"]
    spread = np.linspace(0, len(dataset.contrasts) - 1, settings["contrasts"]).round().astype(int)
    contrasts = [dataset.contrasts[number] for number in np.unique(spread)]
    measures = scored(dataset, experiment, samples, contrasts, MEASURES, fdr)

    pipelines = {test: Pipeline(test, "count", blocks=False, seed=settings["seed"]) for test in TESTS}
    sizes = samples["condition"].value_counts()
    tables = {}
    for replicates in sorted({2, 3, max(min(sizes[case], sizes[control]) for case, control in contrasts)}):
        enough = [pair for pair in contrasts if sizes[list(pair)].min() >= replicates]
        tables[replicates] = scored(
            dataset, experiment, samples.groupby("condition").head(replicates), enough, pipelines, fdr
        )
    table = pd.concat(tables, names=["replicates", "test"]).drop(columns="fold_change_error").reset_index()
    return {
        "counts_against_intensities": measures.reset_index(names="measure"),
        "tests_by_replicates": table,
        "replicates": tests_by_replicates(table, dataset.label),
        "findings": findings_table(_findings(measures.reindex(MEASURES), table)),
    }


def _findings(measures: pd.DataFrame, table: pd.DataFrame) -> list[Finding]:
    found, error = measures["true_positives"], measures["fold_change_error"]
    few = table[table["replicates"] <= 3].groupby("test")["pauc"].mean().reindex(TESTS)
    many = table[table["replicates"] >= 3].groupby("test")["pauc"].mean().reindex(TESTS)

    def lead(item: str, areas: pd.Series, test: str) -> Finding:
        rivals = areas.drop(test).dropna()
        note = f"{test} {areas[test]:.3f}, {rivals.idxmax()} {rivals.max():.3f}" if len(rivals) else ""
        return Finding(item, areas[test] - rivals.max(), note)

    return [
        Finding(
            "counts_find_more",
            found["count"] - found["ion"],
            f"{found['count']:.0f} by count, {found['ion']:.0f} by ion abundance",
        ),
        Finding(
            "intensities_truer",
            error["count"] - error["ion"],
            f"{error['count']:.2f} by count, {error['ion']:.2f} by ion abundance",
        ),
        lead("t_best_from_three", many[ZHANG], "t"),
        lead("lpe_beats_t", few[["lpe", "t"]], "lpe"),
        lead("beta_binomial_best", many, "beta-binomial"),
    ]
