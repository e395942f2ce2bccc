"""What sections 4 and 5 say of the control data and of the disease data, with intervals."""

from collections.abc import Iterator

import pandas as pd

from lfqlab.datasets.dataset import Outline
from lfqlab.pipelines.rolled import Rollups
from lfqlab.stats.quasi_poisson import has_zero_variance
from lfqlab.studies.leitch2012.counts import CONTROL, Groups
from lfqlab.studies.leitch2012.models import BINOMIAL, METHODS, PAPERS, QUASI, READINGS, Fits
from lfqlab.studies.leitch2012.tables import by_gi_number, printed_rows
from lfqlab.studies.resampling import Resamples, as_found, lead
from lfqlab.studies.scorecard import Finding


def findings(
    dataset: Outline, groups: Groups, rollups: Rollups, fits: Fits, zeros: pd.DataFrame, seed: int
) -> Iterator[Finding]:
    """`zeros` is the table of section 5.3."""
    counts, resamples = groups.counts_in(rollups), Resamples(fits.p.index, seed, dataset.spiked)
    yield Finding("proteins", len(groups.rollup_in(rollups).proteins))
    yield Finding("proteins_after_flags", len(fits.p))
    if groups.role == CONTROL:
        yield from _control_findings(fits, printed_rows(counts, fits), resamples)
    else:
        is_flat = pd.Series(has_zero_variance(counts), counts.values.index)[fits.p.index]
        yield from _disease_findings(fits, is_flat, zeros, resamples)


def _control_findings(fits: Fits, rows: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    for name in METHODS:
        called = resamples.total(fits.fdr[name] <= 0.05)
        yield resamples.finding(f"control_calls_none.{name}", called, f"of {len(rows)} proteins")
    for protein, row in by_gi_number(rows).iterrows():
        for column in ("quasi_poisson", "negative_binomial_p", "qspec"):
            yield Finding(f"table1.{protein}.{column.removesuffix('_p')}", row[column])


def _disease_findings(fits: Fits, is_flat: pd.Series, zeros: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    for name in PAPERS:
        for fdr in (0.01, 0.1):
            yield Finding(f"fdr_counts.{name}.at_{fdr:.0%}", (fits.fdr[name] <= fdr).sum())
    called = (fits.fdr <= 0.01).apply(resamples.total)
    note = ", ".join(f"{name} {number:.0f}" for name, number in as_found(called).items())
    yield resamples.finding("quasi_poisson_more_than_negative_binomial", called[QUASI] - called[BINOMIAL], note)
    for qspec, ending in READINGS.items():
        for item, values in _liberality(called, qspec).items():
            yield resamples.finding(item + ending, values, note)
        yield from (found._replace(item=found.item + ending) for found in _tops(fits, is_flat, qspec, resamples))
    row = zeros.set_index("method").loc[BINOMIAL]
    note = f"{row['proteins']:.0f} such proteins; one added count takes {row['gained']:.0f} of them under p = 0.05"
    blind = Finding("negative_binomial_blind_to_zeros", row["least_p"], note)
    yield blind.without_interval("it follows from the test's formula, for every such protein")


def _liberality(called: pd.DataFrame, qspec: str) -> dict[str, pd.Series]:
    return {
        "quasi_poisson_more_than_qspec": called[QUASI] - called[qspec],
        "negative_binomial_most_conservative": called[[QUASI, qspec]].min(axis=1) - called[BINOMIAL],
        "qspec_under_half": called[qspec] / called[QUASI].clip(lower=1),
    }


def _tops(fits: Fits, is_flat: pd.Series, qspec: str, resamples: Resamples) -> Iterator[Finding]:
    top = fits.in_top(150)
    overlaps = {"apart": (BINOMIAL, qspec), BINOMIAL: (QUASI, BINOMIAL), qspec: (QUASI, qspec)}
    shared = pd.DataFrame({name: resamples.total(top[one] & top[other]) for name, (one, other) in overlaps.items()})
    yield resamples.finding("quasi_poisson_stands_apart", lead(shared, "apart"))
    if is_flat.any():
        flat = fits.in_top(10)[[QUASI, BINOMIAL, qspec]].mul(is_flat, axis=0).apply(resamples.total)
        note = f"{is_flat.sum()} proteins have zero variance"
        yield resamples.finding("zero_variance_favours_quasi_poisson", lead(flat, QUASI), note)
        yield resamples.finding("zero_variance_not_in_qspec", flat[qspec], note)
