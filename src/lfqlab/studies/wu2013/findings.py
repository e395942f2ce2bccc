"""The review's claims about counts against intensities, and about the tests."""

from collections.abc import Iterator

import pandas as pd

from lfqlab.studies.resampling import RESAMPLES, Resamples, as_found, lead
from lfqlab.studies.scorecard import Finding
from lfqlab.studies.wu2013.trials import TESTS, ZHANG


def of_measures(measures: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    claims = {"counts_find_more": ("true_positives", ".0f"), "intensities_truer": ("fold_change_error", ".2f")}
    for item, (score, form) in claims.items():
        figures = measures[score].unstack("pipeline").reindex(index=range(RESAMPLES + 1), columns=["count", "ion"])
        note = f"{as_found(figures)['count']:{form}} by count, {as_found(figures)['ion']:{form}} by ion abundance"
        yield resamples.finding(item, figures["count"] - figures["ion"], note)


def of_tests(areas: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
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
