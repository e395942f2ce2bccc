"""Deciding which scans and isotopes of a window belong to the identified species, and not to a neighbour."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import factorial

from lfqlab.tables.columns import Flags, Floats, Ints

LAMBDA_PER_DALTON = 1 / 1850  # a peptide has about one heavy atom for this much mass
VALLEY_DEPTH = 0.75  # a valley is below this share of the apex,
VALLEY_RISE = 1.25  # and the signal rises this many times beyond it
FOOT = 0.01  # a peak ends at this share of its apex
REACH = 5.0  # an identification may be this many peak widths from any signal
EXCESS = 1.6  # an isotope this much taller than the pattern allows carries another ion
SLACK = 0.03  # and this share of the whole more, since Poisson weights fall short of true ones at the far isotopes
DISAGREEMENT = 0.15  # the two main isotopes disagree widely if one implies under this share of the other's amount
FEWEST_SCANS = 3  # in which both main isotopes show; with fewer, the species is faint
SMOOTHING, LEAST_SMOOTHING = 0.5, 0.6  # in peak widths, and in scans


class Peaks(NamedTuple):
    trace: Floats  # species by scans: the elution profile
    inside: Flags  # species by scans
    apex: Ints
    clean: Flags  # species by isotopes

    def take(self, rows: Ints) -> "Peaks":
        return Peaks(self.trace[rows], self.inside[rows], self.apex[rows], self.clean[rows])


def poisson_weights(rate: Floats, isotopes: int) -> Floats:
    k = np.arange(isotopes)
    return rate[:, None] ** k * np.exp(-rate[:, None]) / factorial(k)


def heights(signal: Floats) -> Floats:
    """Species by scans by isotopes: a centroid's height, or the mean of a profile's middle."""
    middle = signal.shape[-1] // 2
    return signal[..., max(middle - 1, 0) : middle + 2].mean(axis=-1, dtype=float)


def segment(height: Floats, pattern: Floats, width: float) -> Peaks:
    """`pattern` is the expected isotope weights, and `width` a typical sigma in scans. The anchor is mid-window."""
    scans = height.shape[1]
    from_anchor = np.abs(np.arange(scans) - scans // 2)
    near = from_anchor <= REACH * width
    trace = _elution_trace(height, pattern, near)
    smooth = gaussian_filter1d(trace, max(SMOOTHING * width, LEAST_SMOOTHING), axis=1, mode="constant", truncate=3)
    smooth[~(trace[:, near] > 0).any(axis=1)] = 0

    nearest_signal = np.argmin(np.where((trace > 0) & near, from_anchor, scans), axis=1)
    apex = _climb(smooth, nearest_signal)
    for _ in range(3):  # the first summit may be a ripple on the peak's tail
        backwards = _reach(smooth[:, ::-1], scans - 1 - apex)[:, ::-1]
        inside = _reach(smooth, apex) & backwards
        apex = np.argmax(smooth * inside, axis=1)
    inside &= smooth[np.arange(len(height)), apex][:, None] > 0
    return Peaks(trace, inside, apex, _clean(height, pattern, smooth * inside))


def _elution_trace(height: Floats, pattern: Floats, near: Flags) -> Floats:
    """The lesser of the two main isotopes, which ignores an ion that overlaps only one. A faint species shows one."""
    two_main = np.argsort(-pattern, axis=1)[:, None, :2]
    amounts = np.take_along_axis(height / pattern[:, None, :], two_main, axis=2)
    trace = amounts.min(axis=2)
    faint = (trace[:, near] > 0).sum(axis=1) < FEWEST_SCANS
    trace[faint] = amounts[faint, :, 0]
    return trace


def _climb(smooth: Floats, at: Ints) -> Ints:
    """The summit that lies uphill of each start."""
    padded, rows = np.pad(smooth, ((0, 0), (1, 1))), np.arange(len(smooth), dtype=np.intp)[:, None]
    moves = np.array([0, -1, 1])  # staying wins a tie
    for _ in range(smooth.shape[1]):
        step = moves[padded[rows, at[:, None] + 1 + moves].argmax(axis=1)]
        if not step.any():
            break
        at = at + step
    return at


def _reach(smooth: Floats, apex: Ints) -> Flags:
    """The scans up to the first valley after the apex, or up to the peak's foot."""
    scans, top = np.arange(smooth.shape[1]), smooth[np.arange(len(smooth)), apex][:, None]
    after = scans > apex[:, None]
    lowest = np.minimum.accumulate(np.where(after, smooth, top), axis=1)
    past_valley = (lowest < VALLEY_DEPTH * top) & (smooth > VALLEY_RISE * lowest + FOOT * top)
    ended = after & (past_valley | (smooth < FOOT * top))
    has_end = ended.any(axis=1)
    stop = np.where(has_end, ended.argmax(axis=1), len(scans) - 1)
    on_the_way = (scans >= apex[:, None]) & (scans <= stop[:, None])
    valley = np.argmin(np.where(on_the_way, smooth, np.inf), axis=1)
    return scans <= np.where(has_end, valley, stop)[:, None]


def _clean(height: Floats, pattern: Floats, profile: Floats) -> Flags:
    """The isotopes that are no taller than the species' own amount explains."""
    amounts = np.einsum("stk,st->sk", height, np.sqrt(profile)) / pattern
    return amounts * pattern <= _own_amount(amounts, pattern)[:, None] * (EXCESS * pattern + SLACK)


def _own_amount(amounts: Floats, pattern: Floats) -> Floats:
    """Interference only adds, so the lesser of the two main isotopes is the best guide.

    Where they disagree widely, the lesser is either clean or half lost. It is clean if the third isotope shows too.
    """
    by_weight = np.take_along_axis(amounts, np.argsort(-pattern, axis=1), axis=1)
    lesser, greater, third = by_weight[:, :2].min(axis=1), by_weight[:, :2].max(axis=1), by_weight[:, 2]
    believed = (lesser > DISAGREEMENT * greater) | ((third > 0) & (lesser > 0))
    return np.where(believed, lesser, greater)
