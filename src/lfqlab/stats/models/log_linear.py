"""The log-linear model of counts, fitted to all proteins at once: log mean = log size + block + effect * case.

The variance is mean + alpha * mean^2, so alpha = 0 is the Poisson model.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from lfqlab.stats.comparison import Comparison, count_fold_change
from lfqlab.tables import Flags, Floats

MAX_STEPS = 100
LARGEST_STEP = 2.0
TOLERANCE = 1e-10
# Where a group is all zeros the likelihood has no maximum. Its fitted means stop here, about where R's do.
SMALLEST_LOG_MEAN = -20.0


class Fit(NamedTuple):
    log_mean: Floats  # proteins by samples
    effect: Floats  # natural logarithm
    converged: Flags

    @property
    def mean(self) -> Floats:
        return np.exp(self.log_mean)


def _members(comparison: Comparison) -> tuple[Floats, Floats]:
    """Samples by blocks: which samples are each block's controls, and which its cases."""
    design = comparison.design()
    return design[:, :-1] * (1 - design[:, -1:]), design[:, :-1] * design[:, -1:]


def information(weights: Floats, comparison: Comparison) -> Floats:
    """The effect's information once the blocks are estimated: one over its variance."""
    control, case = (weights @ members for members in _members(comparison))
    return (control * case / (control + case)).sum(axis=1)


def fit(
    y: Floats, comparison: Comparison, alpha: Floats | None = None, with_effect: bool = True, start: Fit | None = None
) -> Fit:
    """Newton's method. Blocks do not overlap, so each step has a closed form and needs no matrix inverse."""
    controls, cases = _members(comparison)
    blocks, alpha = controls + cases, np.zeros(len(y)) if alpha is None else alpha
    if start is None:
        rates = ((y @ blocks) / (comparison.sizes @ blocks)) @ blocks.T
        start = Fit(np.log(rates.clip(min=np.exp(SMALLEST_LOG_MEAN)) * comparison.sizes), np.zeros(len(y)), y[:, 0] < 0)
    log_mean, effect, rows = start.log_mean.copy(), start.effect.copy(), np.arange(len(y))
    for _ in range(MAX_STEPS):
        counts, a = y[rows], alpha[rows, None]
        mean = np.exp(log_mean[rows].clip(min=SMALLEST_LOG_MEAN))
        moving = (log_mean[rows] > SMALLEST_LOG_MEAN) | (counts > 0)
        score, curvature = moving * (counts - mean) / (1 + a * mean), mean * (1 + a * counts) / (1 + a * mean) ** 2
        g0, g1, w0, w1 = score @ controls, score @ cases, curvature @ controls, curvature @ cases
        step = np.zeros(len(rows))
        if with_effect:
            step = ((g1 * w0 - g0 * w1) / (w0 + w1)).sum(axis=1) / (w0 * w1 / (w0 + w1)).sum(axis=1)
            step = step.clip(-LARGEST_STEP, LARGEST_STEP)
        block_step = ((g0 + g1 - w1 * step[:, None]) / (w0 + w1)).clip(-LARGEST_STEP, LARGEST_STEP)
        change = block_step @ blocks.T + step[:, None] * comparison.is_case
        log_mean[rows] += change
        effect[rows] += step
        rows = rows[(np.abs(change) * np.minimum(mean, 1) * moving).max(axis=1) > TOLERANCE]
        if not len(rows):
            break
    return Fit(log_mean.clip(min=SMALLEST_LOG_MEAN - LARGEST_STEP), effect, ~np.isin(np.arange(len(y)), rows))


def poisson_deviance(y: Floats, mean: Floats) -> Floats:
    return 2 * (xlogy(y, y / mean) - (y - mean)).sum(axis=1)


def is_unbounded(comparison: Comparison, fitted: Fit) -> Flags:
    """Whether the effect has no finite estimate, as when a group is all zeros."""
    return information(fitted.mean, comparison) < 1e-6


def log2_effect(comparison: Comparison, fitted: Fit) -> Floats:
    """The fitted log2 fold change, or a finite one where a group is all zeros."""
    return np.where(is_unbounded(comparison, fitted), count_fold_change(comparison), fitted.effect / np.log(2))
