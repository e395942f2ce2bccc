"""Several signals as one z-score. The leading signal says which proteins are unchanged, and the others follow it."""

import itertools

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lfqlab.stats.models.empirical_null import FEWEST, Background
from lfqlab.stats.signals import estimates_in
from lfqlab.tables.columns import Floats

# Of a signal's variance. The usual -0.5 would let a precise signal with a rare wild value decide alone.
WEIGHT_EXPONENT = -0.25
ASSUMED_CORRELATION = 0.5  # where too few proteins have both signals to measure it
CORRELATED_WITHIN = 3.0  # z-scores are cut here before they are correlated
WIDEST = 0.5  # the spread of a following signal's background
WINSOR = 2.5
ROUNDS = 8
FEWEST_FOLLOWED = 5
LEAST_RESPONSE, FULLY_RESPONDING = 0.2, 20  # so many imagined proteins respond in full, so that a few cannot decide


def following_background(signal: pd.DataFrame, membership: pd.Series) -> Background:
    """The Winsorised centre and spread of a signal among the proteins that the leading signal finds unchanged."""
    effect, variance, _, _ = estimates_in(signal)
    # One that the leading signal could not measure may be the very protein that vanished, so it has no say.
    belongs = membership.reindex(signal.index).fillna(0).to_numpy()
    centre, extra, kept = 0.0, 0.0, np.ones(len(effect))
    for _ in range(ROUNDS if belongs.sum() >= FEWEST_FOLLOWED else 0):
        total = variance + extra
        centre = float(np.average(effect, weights=belongs * kept / total))
        kept = WINSOR / np.maximum(np.abs(effect - centre) / np.sqrt(total), WINSOR)
        excess = np.average(((effect - centre) * kept) ** 2 - variance, weights=belongs / total**2)
        extra = float(np.clip(excess, 0, WIDEST**2))
    return Background(centre, np.sqrt(extra), 0.0, belongs)


def scored(signal: pd.DataFrame, background: Background) -> pd.DataFrame:
    """`z` and its `weight`, and the `change` from the background's centre with its `error` and `df`."""
    estimates = estimates_in(signal)
    variance, z = estimates.variance + background.extra_variance(estimates), background.z_scores(estimates)
    if "least_p" in signal:
        z = np.sign(z) * np.minimum(np.abs(z), -ndtri(signal["least_p"].to_numpy() / 2))
    columns = {"z": z, "weight": variance**WEIGHT_EXPONENT, "change": estimates.effect - background.centre}
    return pd.DataFrame(columns | {"error": np.sqrt(variance), "df": estimates.df}, signal.index)


def response(score: pd.DataFrame, leading: pd.DataFrame, membership: pd.Series) -> float:
    """How far a signal follows the leading one among the changed proteins: the slope of its changes, at most 1.

    Counts saturate, and one that barely moves would only dilute the evidence.
    """
    led, changed = leading["change"].reindex(score.index).fillna(0), 1 - membership.reindex(score.index).fillna(1)
    weighted = changed * led / score["error"] ** 2
    if not weighted @ led > 0:
        return 1.0
    slope = np.clip(weighted @ score["change"] / (weighted @ led), LEAST_RESPONSE, 1)
    return float(np.average([slope, 1], weights=[changed.sum(), FULLY_RESPONDING]))


def pooled_z(scores: list[pd.DataFrame], membership: pd.Series, proteins: pd.Index) -> Floats:
    """Stouffer's weighted sum, allowing for the signals' correlation. A protein with one signal keeps that one's z."""
    z, weight = (np.column_stack([score[name].reindex(proteins) for score in scores]) for name in ("z", "weight"))
    correlation = _correlations(z, membership.reindex(proteins).fillna(membership.mean()).to_numpy())
    z, weight = np.nan_to_num(z), np.nan_to_num(weight)
    variance = ((weight @ correlation) * weight).sum(axis=1)
    return (weight * z).sum(axis=1) / np.sqrt(np.where(variance > 0, variance, np.nan))


def _correlations(z: Floats, belongs: Floats) -> Floats:
    z, matrix = z.clip(-CORRELATED_WITHIN, CORRELATED_WITHIN), np.eye(z.shape[1])
    for pair in itertools.combinations(range(z.shape[1]), 2):
        both = ~np.isnan(z[:, pair]).any(axis=1)
        values = z[both][:, pair]
        products = (values.T * belongs[both]) @ values
        scale = np.sqrt(products[0, 0] * products[1, 1])
        measurable = belongs[both].sum() >= FEWEST and scale > 1e-9
        matrix[pair] = matrix[pair[::-1]] = ASSUMED_CORRELATION
        if measurable:
            matrix[pair] = matrix[pair[::-1]] = max(products[0, 1] / scale, 0)
    return matrix
