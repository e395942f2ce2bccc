"""The abundance signal: a robust mean of a protein's elements' log2 changes.

It must stand out twice: among samples, since biology moves a protein's elements together, and among elements, since
interference and wrong identifications move them singly.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lfqlab.stats.comparison import Comparison, t_p
from lfqlab.stats.models.empirical_null import Estimates
from lfqlab.stats.models.linear import LinearFit
from lfqlab.stats.models.moderation import Moderated, moderate
from lfqlab.stats.moderated_t import moderated_fit
from lfqlab.stats.signals import Proteins, proteins_in, signal_table
from lfqlab.tables.columns import Flags, Floats

HUBER = 1.5  # an element this many standard errors from its protein starts to lose weight
HUBER_ROUNDS = 4
WILD = 1e-4  # the chance that one element, or one value, is wholly wrong
LEAST_PRIOR_DF = 3.0  # of the scatter; a few wild pairs would else leave lone elements no power at all
NO_LOADING = 1e-9
TINY = 1e-300


class Elements(NamedTuple):
    """Each element's own test. One that cannot be `used` has an effect and a precision of 0."""

    used: Flags
    effect: Floats
    precision: Floats
    typical: Floats  # the effect's variance by the trend over intensity
    stray: float  # the variance of elements about their protein, beyond what their replicates explain


def abundance(comparison: Comparison) -> pd.DataFrame:
    """With `least_p`, below which so few values cannot take a p-value, and `plain_p`, by the samples alone."""
    proteins = proteins_in(comparison)
    fit, shrunk = moderated_fit(comparison, "intensity")
    elements = _elements(*fit.estimate(comparison.contrast), shrunk, proteins)
    mean, share = _huber_mean(elements, proteins)
    number = proteins.sum(elements.used.astype(float))
    loadings = fit.loadings(comparison.contrast)
    support = _support(loadings, elements, proteins, comparison)
    by_sample = _among_samples(fit, _evened(loadings, fit), elements, share, proteins)
    by_element = _among_elements(elements, mean, proteins)

    mean = np.where(number > 0, mean, np.nan)
    shift = mean - (np.nanmedian(mean) if number.any() else 0)
    weaker = _p_value(shift, by_element) > _p_value(shift, by_sample)
    variance, df = np.where(weaker, by_element[:2], by_sample[:2])
    estimates = Estimates(mean, variance, df, by_sample.prior)
    return signal_table(proteins.names, estimates, least_p=WILD**support, plain_p=_p_value(mean, by_sample))


def _support(loadings: Floats, elements: Elements, proteins: Proteins, comparison: Comparison) -> Floats:
    """The number of values in the thinnest group, or of elements if there are such and they are fewer."""
    counts = ((loadings > NO_LOADING) | (loadings < -NO_LOADING)) & elements.used[:, None]
    values = np.min([proteins.sum(counts[:, group.members].sum(axis=1)) for group in comparison.groups], axis=0)
    is_by_protein = len(loadings) == len(proteins.names)
    return values if is_by_protein else np.minimum(values, proteins.sum(elements.used.astype(float)))


def _evened(loadings: Floats, fit: LinearFit) -> Floats:
    """As large together, but all equal. The few samples that would count most cannot show the error alone."""
    return np.sqrt((loadings**2).sum(axis=1) / fit.seen.sum(axis=1).clip(min=1))[:, None]


def _p_value(effect: Floats, error: Moderated) -> Floats:
    return t_p(effect / np.sqrt(error.variance.clip(min=TINY)), error.df)


def _elements(effect: Floats, information: Floats, shrunk: Moderated, proteins: Proteins) -> Elements:
    used, information = ~np.isnan(effect) & (shrunk.variance > 0), information.clip(min=1e-9)
    effect, variance = np.where(used, effect, 0), np.where(used, shrunk.variance / information, 1)
    stray = _stray_variance(effect[used], variance[used], proteins.number[used])
    return Elements(used, effect, used / (variance + stray), np.nan_to_num(shrunk.prior, nan=1) / information, stray)


def _stray_variance(effect: Floats, variance: Floats, protein: np.ndarray) -> float:
    """From the differences between neighbouring elements of a protein, which its own change leaves alone."""
    pairs = np.flatnonzero(protein[1:] == protein[:-1])
    if not len(pairs):
        return 0.0
    gaps, explained = effect[pairs] - effect[pairs + 1], variance[pairs] + variance[pairs + 1]
    return max(float(np.median((gaps / ndtri(0.75)) ** 2 - explained)), 0.0) / 2


def _huber_mean(elements: Elements, proteins: Proteins) -> tuple[Floats, Floats]:
    """Each protein's mean, and each element's share in it."""
    weight = elements.precision
    for _ in range(HUBER_ROUNDS):
        share = weight / proteins.sum(weight).clip(min=TINY)[proteins.number]
        mean = proteins.sum(share * elements.effect)
        distance = np.abs(elements.effect - mean[proteins.number]) * np.sqrt(elements.precision)
        weight = elements.precision / np.maximum(1, distance / HUBER)
    return mean, share


def _among_samples(
    fit: LinearFit, loadings: Floats, elements: Elements, share: Floats, proteins: Proteins
) -> Moderated:
    """The mean's variance by the trend, times the moderated ratio of what the samples show to what the trend says.

    A sample's residuals are summed over the protein's elements before they are squared.
    """
    replicated = fit.df > 0
    unbiasing = np.sqrt(fit.seen.sum(axis=1) / fit.df.clip(min=1)) * replicated
    influence = proteins.summing.multiply(share * unbiasing) @ (loadings * fit.residuals)
    by_trend = share**2 * elements.typical
    basis = proteins.sum(by_trend * replicated)
    observed = (influence**2).sum(axis=1) / np.where(basis > 0, basis, np.nan)
    df = pd.Series(fit.df * elements.used).groupby(proteins.number).max().to_numpy()
    weighing = np.sqrt(by_trend)
    in_mean, in_residuals = (_effective_number(weights, proteins) for weights in (weighing, weighing * replicated))
    ratio = moderate(observed, df, np.log(in_residuals))
    expected = proteins.sum(by_trend) * _unseen_inflation(ratio.prior, in_residuals, in_mean)
    stray = elements.stray * proteins.sum(share**2)
    return Moderated(ratio.variance * expected + stray, ratio.df, ratio.prior * expected + stray)


def _effective_number(weights: Floats, proteins: Proteins) -> Floats:
    """How many equal elements a protein's unequal ones are worth."""
    return (proteins.sum(weights) ** 2 / proteins.sum(weights**2).clip(min=TINY)).clip(min=1)


def _unseen_inflation(usual_ratio: Floats, in_residuals: Floats, in_mean: Floats) -> Floats:
    """Elements without replicates move with the others, but leave no residuals to show it."""
    several = (in_residuals > 2) & np.isfinite(usual_ratio)
    if not several.any():
        return np.ones(len(in_mean))
    correlation = np.clip(np.median((usual_ratio[several] - 1) / (in_residuals[several] - 1)), 0, 1)
    return (1 + correlation * (in_mean - 1)) / (1 + correlation * (in_residuals - 1))


def _among_elements(elements: Elements, mean: Floats, proteins: Proteins) -> Moderated:
    """The mean's variance as in a random-effects meta-analysis, with the elements' scatter moderated."""
    df = (proteins.sum(elements.used.astype(float)) - 1).clip(min=0)
    squares = proteins.sum(elements.precision * (elements.effect - mean[proteins.number]) ** 2)
    scatter = moderate(squares / np.where(df > 0, df, np.nan), df)
    precision = proteins.sum(elements.precision).clip(min=TINY)
    return Moderated(
        scatter.variance / precision, np.maximum(scatter.df, df + LEAST_PRIOR_DF), scatter.prior / precision
    )
