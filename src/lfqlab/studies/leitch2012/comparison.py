"""Section 4 on a control or a disease dataset: Table 1, the numbers called, and Figures 1 to 7."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.figures import counts as figures
from lfqlab.stats.quasi_poisson import has_zero_variance
from lfqlab.studies import Results, Settings
from lfqlab.studies.leitch2012 import experiments
from lfqlab.studies.leitch2012.models import (
    BINOMIAL,
    METHODS,
    PAPERS,
    QSPEC,
    QUASI,
    READINGS,
    Fits,
    contrast_of,
    counts_of,
    fit_all,
    printed_rows,
)
from lfqlab.studies.resampling import Resamples, as_found, lead
from lfqlab.studies.scorecard import Finding, findings_table

LEVELS = (0.01, 0.05, 0.1)


def analyse(dataset: Dataset, settings: Settings) -> Results:
    as_control = settings["listed_as"] == "control"
    contrast = contrast_of(dataset, settings, as_control)
    counts = counts_of(contrast)
    fits = fit_all(counts)
    rows = printed_rows(counts, fits)
    table1 = pd.concat(
        {name: rows.loc[fits.top(name, 5)] for name in (*PAPERS[::-1], *METHODS[3:])}, names=["method", "protein"]
    )
    called = pd.DataFrame(
        [(name, fdr, (fits.fdr[name] <= fdr).sum(), fits.p[name].count()) for name in METHODS for fdr in LEVELS],
        columns=["method", "fdr", "called", "tested"],
    )
    flat, zeros = experiments.zero_variance(counts, fits, settings["fdr"]), experiments.group_of_zeros(counts, fits)
    tops = {name: set(fits.top(name, 150)) for name in PAPERS}
    resamples = Resamples(fits.p.index, settings["seed"], dataset.spiked)
    is_flat = pd.Series(has_zero_variance(counts), counts.values.index)[fits.p.index]
    findings = [
        Finding("proteins", len(contrast.quantities.proteins)),
        Finding("proteins_after_flags", len(rows)),
        *(
            _control_findings(fits, rows, resamples)
            if as_control
            else _disease_findings(fits, is_flat, zeros, resamples)
        ),
    ]

    values = counts.values.loc[rows.index]
    groups = values.T.groupby(np.where(counts.is_case, contrast.case, contrast.control), sort=False)
    means, label = groups.mean().T, f"{dataset.label}; {contrast.case} against {contrast.control}"
    return {
        "table1": table1.reset_index(),
        "fdr_counts": called,
        "statistics": rows.reset_index(),
        "section5_liberality": experiments.liberality(contrast, fits, settings, as_control),
        "section5_zero_variance": flat,
        "section5_group_of_zeros": zeros,
        "figure1_means": figures.mean_against_mean(means, values.var(axis=1), "Variance over all runs", label),
        "figure2_mean_variance": figures.mean_against_variance(means, groups.var().T, label),
        "figure3_venn_top150": figures.venn(tops, "Each method's top 150 proteins", label),
        "figure4_p_values": figures.p_against_p(fits.p[QUASI], fits.p[BINOMIAL], fits.fdr[QSPEC], label),
        "figure5_qspec": figures.mean_against_mean(means, fits.fdr[QSPEC], "Local FDR, qspec", label),
        "figure6_quasi_poisson": figures.mean_against_mean(means, fits.fdr[QUASI], f"FDR, {QUASI}", label),
        "figure7_negative_binomial": figures.mean_against_mean(means, fits.fdr[BINOMIAL], f"FDR, {BINOMIAL}", label),
        "findings": findings_table(findings),
    }


def _control_findings(fits: Fits, rows: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    for name in METHODS:
        called = resamples.total(fits.fdr[name] <= 0.05)
        yield resamples.finding(f"control_calls_none.{name}", called, f"of {len(rows)} proteins")
    # The paper names its proteins by GI number, and a supplied table may say more.
    numbers = rows.index.str.extract(r"(?i)^((?:cont.)?gi\|\d+)")[0]
    numbered = rows.set_axis(numbers.str.replace(r"(?i)^cont.", "Cont_", regex=True))
    for protein, row in numbered[numbered.index.notna() & ~numbered.index.duplicated()].iterrows():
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
