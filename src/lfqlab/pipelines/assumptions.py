"""Warnings where the data belie what a model of all runs assumes, so that its p-values are too small."""

import logging
from collections.abc import Sequence

import numpy as np

from lfqlab.design.contrasts import Contrast
from lfqlab.design.model import Design
from lfqlab.errors import listing
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats.comparison import Comparison
from lfqlab.stats.models.linear import fit_logs
from lfqlab.tables import Floats

log = logging.getLogger(__name__)

FEWEST_ROWS = 50  # without gaps; with fewer, chance alone makes conditions look unlike
TOO_NOISY = 1.3  # times the pooled variance, at which 9% of null p-values are under 0.05
MOST_UNEVEN = 2  # times as many runs in one sample as in another
NEGLIGIBLE = 1e-9


def warn_of_pooling(comparison: Comparison, design: Design, contrasts: Sequence[Contrast]) -> None:
    """Quiet conditions, such as injections of one pool, make the model too sure of the others."""
    if len(design.conditions) < 3 or (noise := _relative_variances(comparison)) is None:
        return
    sizes = np.bincount(design.condition)
    noisy = [
        contrast.name
        for contrast in contrasts
        if np.average(noise, weights=contrast.over(design.conditions) ** 2 / sizes) > TOO_NOISY
    ]
    if noisy:
        log.warning(
            "the p-values of %s are too small, since the model pools the variance of those conditions with that of "
            "quieter ones, such as %r; take those out of the sheet, or give --case and --control",
            *(listing(noisy), design.conditions[noise.argmin()]),
        )


def _relative_variances(comparison: Comparison) -> Floats | None:
    """Each condition's share of the squared residuals, over the share that equal variances would give it."""
    fit = fit_logs(comparison)
    rows = fit.seen.all(axis=1) & (fit.squares > NEGLIGIBLE)
    if rows.sum() < FEWEST_ROWS:
        return None
    matrix = comparison.design()
    freedom = 1 - np.diag(matrix @ np.linalg.pinv(matrix))
    shares = (fit.residuals[rows] ** 2 / fit.squares[rows, None]).mean(axis=0)
    found, expected = (np.bincount(comparison.condition, part) for part in (shares, freedom / freedom.sum()))
    return np.where(expected > NEGLIGIBLE, found / expected.clip(min=NEGLIGIBLE), 1)


def warn_of_uneven_repeats(design: Design, comparison: Comparison, pipeline: Pipeline) -> None:
    """A model of counts sums a sample's runs, and so takes a sample with more of them as more typical."""
    runs = design.runs.groupby("sample").size()
    if comparison.measure == "count" and pipeline.method.models_counts and runs.max() > MOST_UNEVEN * runs.min():
        log.warning(
            "sample %r has %d runs and another %d, and counts are summed, so its own biology weighs too much and the "
            "p-values may be too small; list about as many runs of each sample",
            *(runs.idxmax(), runs.max(), runs.min()),
        )
