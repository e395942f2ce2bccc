"""The linear model of log2 values, for all rows at once and with missing values: fit it, then take contrasts."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from lfqlab.stats.comparison import LEAST_INFORMATION, Comparison, notes, once_for_all_contrasts
from lfqlab.stats.models.least_squares import Model, Normal, normal_equations
from lfqlab.tables.columns import Flags, Floats, row_chunks

TOO_FEW = "not tested: too few values in one of the conditions"
INESTIMABLE = "not tested: too few values to tell the contrast from the blocks and covariates"


class LinearFit(NamedTuple):
    model: Model
    seen: Flags  # rows by samples
    weights: Floats | None  # precisions, unless they are all alike
    coefficients: Floats  # rows by terms
    normal: Normal
    residuals: Floats  # zero where a value is missing
    squares: Floats  # their weighted sum
    df: Floats

    @property
    def variance(self) -> Floats:
        """Residual; missing without degrees of freedom."""
        return self.squares / np.where(self.df > 0, self.df, np.nan)

    def estimate(self, contrast: Floats) -> tuple[Floats, Floats]:
        """The effect, missing if it cannot be estimated; and its information: the variance over the effect's."""
        information = self.normal.information(contrast)
        return np.where(information > 0, self.coefficients @ contrast, np.nan), information

    def loadings(self, contrast: Floats) -> Floats:
        """Rows by samples: the effect is the sum of the values times these."""
        solution, loadings = self.normal.inverse @ contrast, np.empty(self.seen.shape)
        for rows in row_chunks(*self.seen.shape):
            weights = self.seen[rows].astype(float) if self.weights is None else self.seen[rows] * self.weights[rows]
            loadings[rows] = weights * self.model.centred(solution[rows] @ self.model.terms.T, weights)
        return loadings


def fit_linear(values: Floats, model: Model, precisions: Floats | None = None) -> LinearFit:
    number, terms = len(values), model.terms.shape[1]
    seen, residuals = ~np.isnan(values), np.empty(values.shape)
    coefficients, squares = np.empty((number, terms)), np.empty(number)
    normal = Normal(np.empty((number, terms, terms)), np.empty((number, terms, terms)), np.empty(number, dtype=np.intp))
    for rows in row_chunks(number, values.shape[1] * max(terms, 1)):
        weights = seen[rows] * (1.0 if precisions is None else precisions[rows])
        own, _ = normal_equations(model, weights[:1] if (weights == 1).all() else weights, LEAST_INFORMATION)
        normal.matrix[rows], normal.inverse[rows], normal.rank[rows] = own
        centred = model.centred(np.where(seen[rows], values[rows], 0), weights)
        coefficients[rows] = own.solve((weights * centred) @ model.terms)
        residuals[rows] = seen[rows] * (centred - model.centred(coefficients[rows] @ model.terms.T, weights))
        squares[rows] = (weights * residuals[rows] ** 2).sum(axis=1)
    return LinearFit(
        model,
        seen,
        precisions,
        coefficients,
        normal,
        residuals,
        squares,
        (seen.sum(axis=1) - normal.rank).astype(float),
    )


@once_for_all_contrasts
def fit_logs(comparison: Comparison) -> LinearFit:
    return fit_linear(comparison.log2, comparison.model)


def any_difference(comparison: Comparison, variance: Floats, df: Floats) -> tuple[Floats, Floats]:
    """F and its p-value, among as many conditions as each row has values in, given its error variance."""
    full, reduced = fit_logs(comparison), fit_linear(comparison.log2, comparison.model_without_conditions)
    terms = np.where(reduced.df > full.df, reduced.df - full.df, np.nan)
    f = (reduced.squares - full.squares).clip(min=0) / terms / variance
    return f, fdtrc(terms, df, f)


def why_untested(comparison: Comparison, fit: LinearFit, untested: Flags) -> np.ndarray:
    has_every_group = np.all([fit.seen[:, group.members].any(axis=1) for group in comparison.groups], axis=0)
    is_aliased = has_every_group & (fit.normal.information(comparison.contrast) == 0)
    if comparison.is_between_subjects:
        is_aliased = np.zeros_like(is_aliased)
    return notes((is_aliased, INESTIMABLE), (untested, TOO_FEW))
