"""A contrast of values that have precisions of their own, also between subjects who were measured repeatedly.

Between subjects, each has a random level. The variances within and between them are Henderson's method III, the
estimate is by generalised least squares, and its degrees of freedom are Satterthwaite's.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lfqlab.stats.comparison import Comparison, Subjects
from lfqlab.stats.models.least_squares import ESTIMABLE
from lfqlab.stats.models.linear import LinearFit, fit_linear
from lfqlab.stats.models.moderation import ModeratedVariances
from lfqlab.tables.columns import Flags, Floats, Ints, row_chunks

LARGEST_RATIO = 1e6  # of the variance between subjects to that within them
SINGULAR = 1e-10

Shrink = Callable[[Floats, Floats], ModeratedVariances]  # from variances and their degrees of freedom


class Estimates(NamedTuple):
    """One value a row."""

    effect: Floats
    variance: Floats
    df: Floats
    typical: Floats  # the variance that is usual for rows like this one

    def of(self, rows: Flags | Ints) -> "Estimates":
        return Estimates(*(values[rows] for values in self))


class _Part(NamedTuple):
    """Of an effect's variance: so many times a mean square."""

    times: Floats
    square: ModeratedVariances


def unshrunk(variance: Floats, df: Floats) -> ModeratedVariances:
    return ModeratedVariances(variance, df, variance)


def estimate_contrast(
    values: Floats, comparison: Comparison, shrink: Shrink, weights: Floats | None = None, judged: Flags | None = None
) -> Estimates:
    """Weights are precisions, up to a factor that the `judged` cells show. The others' are taken at their word."""
    is_known = ~np.isnan(values)
    weights = is_known * (1.0 if weights is None else weights)
    judged = is_known if judged is None else judged
    fit = fit_linear(np.where(judged, values, np.nan), comparison.model, weights)
    within = shrink(fit.variance, fit.df)
    subjects = comparison.subjects if comparison.is_between_subjects else None
    if subjects:
        between, size = _between_subjects(values, weights * judged, fit, subjects, shrink)
        ratio = np.nan_to_num((between.variance / within.variance.clip(min=SINGULAR) - 1) / size).clip(0, LARGEST_RATIO)
        loadings = _loadings(weights, ratio, subjects, comparison.weights)
    else:
        whole = fit if (judged == is_known).all() else fit_linear(values, comparison.model, weights)
        is_estimable = whole.normal.information(comparison.contrast) > 0
        loadings = np.where(is_estimable[:, None], whole.loadings(comparison.contrast), np.nan)

    by_cell = loadings**2 / np.where(weights > 0, weights, np.inf)
    parts = [_Part((by_cell * judged).sum(axis=1), within)]
    if subjects:
        share = np.nan_to_num(((loadings @ subjects.indicators) ** 2).sum(axis=1) / size)
        parts = [_Part((parts[0].times - share).clip(min=0), within), _Part(share, between)]
    return _estimates_from_parts((loadings * np.nan_to_num(values)).sum(axis=1), parts, (by_cell * ~judged).sum(axis=1))


def _estimates_from_parts(effect: Floats, parts: list[_Part], known_variance: Floats) -> Estimates:
    def of(part: _Part, cells: Floats) -> Floats:
        return np.where(part.times > SINGULAR, part.times * cells, 0)

    variances = [of(part, part.square.variance) for part in parts]
    spread = sum(own**2 / part.square.df.clip(min=SINGULAR) for own, part in zip(variances, parts, strict=True))
    judged, typical = sum(variances), sum((of(part, part.square.prior) for part in parts), known_variance)
    df = judged**2 / np.where(np.asarray(spread) > 0, spread, np.nan)
    return Estimates(effect, judged + known_variance, df, typical)


def _between_subjects(
    values: Floats, weights: Floats, within: LinearFit, subjects: Subjects, shrink: Shrink
) -> tuple[ModeratedVariances, Floats]:
    """The mean square between subjects; and how many times it holds their own variance."""
    pooled = fit_linear(np.where(weights > 0, values, np.nan), subjects.model, weights)
    df = pooled.df - within.df
    divisor = np.where(df > 0, df, np.nan)
    size = np.empty(len(values))
    for rows in row_chunks(len(values), subjects.indicators.size):
        plain, by_subject = _cross_products(weights[rows], subjects)
        explained = np.einsum("rsp,rpq,rsq->r", by_subject, _inverse(plain), by_subject, optimize=True)
        size[rows] = weights[rows].sum(axis=1) - explained
    return shrink((pooled.squares - within.squares).clip(min=0) / divisor, df), size / divisor


def _cross_products(weights: Floats, subjects: Subjects) -> tuple[Floats, Floats]:
    """For each row: X'WX and Z'WX, where X is the model without the subjects, and Z marks them."""
    matrix = np.hstack(subjects.model)
    weighted = weights[:, :, None] * matrix
    return matrix.T @ weighted, subjects.indicators.T @ weighted


def _inverse(matrices: Floats) -> Floats:
    return np.linalg.pinv(matrices, rcond=SINGULAR, hermitian=True).astype(float)


def _loadings(weights: Floats, ratio: Floats, subjects: Subjects, of_conditions: tuple[float, ...]) -> Floats:
    """Rows by samples: the effect is the sum of the values times these. Missing where it cannot be estimated."""
    matrix, indicators = np.hstack(subjects.model), subjects.indicators
    contrast, loadings = np.zeros(matrix.shape[1]), np.empty(weights.shape)
    first = subjects.model.blocks.shape[1]
    contrast[first : first + len(of_conditions) - 1] = of_conditions[1:]
    for rows in row_chunks(len(weights), indicators.size):
        plain, by_subject = _cross_products(weights[rows], subjects)
        discount = ratio[rows, None] / (1 + ratio[rows, None] * (weights[rows] @ indicators))
        shared = discount[:, :, None] * by_subject
        solution = _inverse(plain - by_subject.transpose(0, 2, 1) @ shared) @ contrast
        of_subjects = np.einsum("rsp,rp->rs", shared, solution)
        loadings[rows] = weights[rows] * (solution @ matrix.T - of_subjects @ indicators.T)
    is_estimable = (np.abs(loadings @ matrix - contrast) <= ESTIMABLE * np.abs(contrast).max()).all(axis=1)
    return np.where(is_estimable[:, None], loadings, np.nan)
