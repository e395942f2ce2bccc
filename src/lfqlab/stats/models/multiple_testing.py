"""Adjustment for multiple testing. Missing p-values stay missing and do not count as tests."""

from collections.abc import Callable

import numpy as np

from lfqlab.messages import choose, notice
from lfqlab.stats.models.spline import smoothing_spline
from lfqlab.tables.columns import Floats

LAMBDAS = 0.05 + 0.05 * np.arange(19)  # the thresholds at which `qvalue` estimates pi0
FEWEST_FOR_PI0 = 50  # p-values; with fewer, all hypotheses are taken to be null


def _step_up(p: Floats, discount: float = 0.0) -> Floats:
    order = np.argsort(p)[::-1]
    q = np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * len(p) / (np.arange(len(p), 0, -1) - discount))
    return q


def benjamini_hochberg(p: Floats) -> Floats:
    """Control the false discovery rate (Benjamini and Hochberg 1995)."""
    return np.minimum(_step_up(p), 1)


def storey_pi0(p: Floats) -> float | None:
    """Return the share of true nulls by R `qvalue`'s smoother, or None where it cannot be estimated."""
    if len(p) < FEWEST_FOR_PI0 or p.max() < LAMBDAS[-1] or len(np.unique(p)) <= len(LAMBDAS):
        return None
    shares = (p[:, None] >= LAMBDAS).mean(axis=0) / (1 - LAMBDAS)
    pi0 = float(smoothing_spline(LAMBDAS, shares, df=3)(LAMBDAS[-1:])[0])
    return min(pi0, 1.0) if pi0 > 0 else None


def storey(p: Floats) -> Floats:
    """Give q-values, which allow for the share of proteins that do change (Storey and Tibshirani 2003)."""
    pi0 = storey_pi0(p)
    if pi0 is None:
        notice("the p-values are too few or too discrete for Storey's method, so Benjamini-Hochberg's is used")
    return benjamini_hochberg(p) * (pi0 or 1)


def adaptive(p: Floats) -> Floats:
    """Scale Benjamini-Hochberg by the share of nulls (Storey et al. 2004), and be stricter where calls are very few.

    Half a call is taken off each rank, since a lone call in real data is more often a stray value than a change.
    """
    pi0 = min((1 + (p > 0.5).sum()) / (len(p) / 2), 1) if len(p) >= FEWEST_FOR_PI0 else 1
    return np.clip(pi0 * _step_up(p, discount=0.5), p, 1)


def step_down(p: Floats) -> Floats:
    """Control the family-wise error rate (Holm 1979)."""
    order = np.argsort(p)
    adjusted = np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)


ADJUSTMENTS: dict[str, Callable[[Floats], Floats]] = {
    "benjamini-hochberg": benjamini_hochberg,
    "adaptive": adaptive,
    "storey": storey,
    "step-down": step_down,
}


def adjust(p: Floats, name: str) -> Floats:
    """Return the q-values of the p-values that are not missing, by the adjustment of this name."""
    method, is_tested = choose(ADJUSTMENTS, name, "adjustment"), ~np.isnan(p)
    q = np.full(len(p), np.nan)
    if is_tested.any():
        q[is_tested] = method(p[is_tested])
    return q


def adjustment_used(p: Floats, name: str) -> str:
    """Return the name of the adjustment that `adjust` makes of these p-values, when it is asked for this one."""
    return "benjamini-hochberg" if name == "storey" and storey_pi0(p[~np.isnan(p)]) is None else name


def critical_p(p: Floats, q: Floats, fdr: float) -> float | None:
    """Return the p-value at which the calls end, or None if there are none or they are not just the smallest p-values.

    It is the p-value that would give the weakest call a q-value of exactly `fdr`, and may be far above that call's own.
    """
    is_called = q <= fdr
    if not is_called.any():
        return None
    weakest = np.argmax(np.where(is_called, p, -1))
    first_uncalled = np.fmin.reduce(p[~is_called], initial=1.0)
    if (p[~is_called] <= p[weakest]).any():
        return None
    return float(min(p[weakest] * fdr / q[weakest], first_uncalled)) if q[weakest] else float(p[weakest])


def simes(p: Floats) -> Floats:
    """Return each row's p-value for the hypothesis that all its tested hypotheses hold (Simes 1986)."""
    number_tested = (~np.isnan(p)).sum(axis=1, keepdims=True)
    return np.fmin.reduce(np.sort(p, axis=1) * number_tested / np.arange(1, p.shape[1] + 1), axis=1)
