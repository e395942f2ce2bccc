"""From windows to measurements: set up each species' fit, judge it, and take the volume under it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.features import model
from lfqlab.features.extract import Windows
from lfqlab.features.segment import LAMBDA_PER_DALTON, Peaks, heights, poisson_weights, segment
from lfqlab.tables.columns import Flags, Floats

FEWEST_SCANS = 3
LEAST_QUALITY = 0.6
ZERO_WEIGHT = 0.05  # a zero says only that the signal was under the instrument's threshold
MEASUREMENTS = ["ion_abundance", "rt_apex", "rt_sigma", "height", "area"]
ROOT_TWO_PI = np.sqrt(2 * np.pi)

# How far each parameter may go from where it starts.
LOG_AMPLITUDE_RANGE = 3
NARROWEST = 0.3  # a sigma, in steps between scans
LAMBDA_FACTOR = 2
ZETA_RANGE = 2.5  # typical rho
LOG_RHO_RANGE = 1


class PeakWidth(NamedTuple):
    """A typical peak's sigma in this run."""

    seconds: float
    scans: float


class Setup(NamedTuple):
    problem: model.Problem
    start: Floats
    scale: Floats  # what each species' signal was divided by
    origin: Floats  # the time that is its zero


def find_peaks(windows: Windows, mass: Floats, width: PeakWidth) -> tuple[Floats, Peaks]:
    height = heights(windows.signal)
    peaks = segment(height, poisson_weights(mass * LAMBDA_PER_DALTON, height.shape[2]), width.scans)
    return height, peaks._replace(inside=peaks.inside & ~np.isnan(windows.time))


class Range(NamedTuple):
    """Of one parameter, for each species."""

    start: Floats
    lower: Floats
    upper: Floats


def set_up(windows: Windows, mass: Floats, width: PeakWidth, height: Floats, peaks: Peaks) -> Setup:
    weight = np.where(height > 0, 1.0, ZERO_WEIGHT) * peaks.inside[:, :, None] * peaks.clean[:, None, :]
    profile = peaks.trace * peaks.inside
    scale, origin = profile.max(axis=1), windows.time[np.arange(len(mass)), profile.argmax(axis=1)]
    time = np.nan_to_num((windows.time - origin[:, None]) / width.seconds)

    zero = np.zeros(len(mass))
    ranges = [
        Range(zero, zero - LOG_AMPLITUDE_RANGE, zero + LOG_AMPLITUDE_RANGE),
        *_elution_ranges(profile, time, peaks.inside),
        _lambda_range(mass, weight, peaks.clean),
    ]
    if windows.signal.shape[-1] > 1:  # a profile has a centre and a width in m/z too
        ranges.append(Range(zero, zero - ZETA_RANGE, zero + ZETA_RANGE))
        ranges.append(Range(zero, zero - LOG_RHO_RANGE, zero + LOG_RHO_RANGE))
    start, lower, upper = np.array(ranges).transpose(1, 2, 0)
    problem = model.Problem(windows.signal / scale[:, None, None, None], weight, time, lower, upper)
    return Setup(problem, start, scale, origin)


def _elution_ranges(profile: Floats, time: Floats, inside: Flags) -> tuple[Range, Range]:
    """Of mu and log sigma: the apex stays within a scan of the peak, and sigma within the peak's length."""
    first, last = np.where(inside, time, 0).min(axis=1), np.where(inside, time, 0).max(axis=1)
    step = (last - first) / (inside.sum(axis=1) - 1) + 1e-6
    centre = (time * profile**2).sum(axis=1) / (profile**2).sum(axis=1)
    sigma = profile.sum(axis=1) / profile.max(axis=1) * step / ROOT_TWO_PI  # of a Gaussian of this height and area
    return (
        Range(centre, first - step, last + step),
        Range(np.log(sigma), np.log(NARROWEST * step), np.log(last - first + step)),
    )


def _lambda_range(mass: Floats, weight: Floats, clean: Flags) -> Range:
    """The mass fixes it, unless two isotopes are well seen and the first two are free of other ions."""
    rate = mass * LAMBDA_PER_DALTON
    well_seen = (weight == 1).sum(axis=1) >= FEWEST_SCANS
    is_free = (well_seen.sum(axis=1) >= 2) & clean[:, :2].all(axis=1)
    factor = np.where(is_free, LAMBDA_FACTOR, 1)
    return Range(rate, rate / factor, rate * factor)


def measure(windows: Windows, mass: Floats, width: PeakWidth) -> pd.DataFrame:
    """One row a species. Where `fit_status` is not "ok", it is the reason, and the measurements are missing."""
    height, peaks = find_peaks(windows, mass, width)
    scans = (peaks.inside & (peaks.trace > 0)).sum(axis=1)
    table = pd.DataFrame(np.nan, range(len(mass)), [*MEASUREMENTS, "fit_quality", "lambda"])
    status = np.where(scans == 0, "no signal", "too few scans").astype(object)
    rows = np.flatnonzero(scans >= FEWEST_SCANS)
    if len(rows):
        kept = windows.take(rows)
        setup = set_up(kept, mass[rows], width, height[rows], peaks.take(rows))
        parameters, quality = model.fit(setup.problem, setup.start)
        status[rows] = _status(parameters, quality, setup.problem)
        measured = _measurements(parameters, setup, kept, width)
        table.iloc[rows] = np.column_stack([*measured, quality, parameters[:, model.LAMBDA]])
    table.loc[status != "ok", MEASUREMENTS] = np.nan
    summit = windows.time[np.arange(len(mass)), peaks.apex]
    return table.assign(fit_status=status, summit=summit)


def _status(parameters: Floats, quality: Floats, problem: model.Problem) -> np.ndarray:
    at_bound = (parameters <= problem.lower) | (parameters >= problem.upper)
    faults = {
        "apex outside the peak": at_bound[:, model.MU],
        "no peak shape": at_bound[:, model.LOG_SIGMA],
        "poor fit": quality < LEAST_QUALITY,
    }
    return np.select(list(faults.values()), list(faults), "ok")


def _measurements(parameters: Floats, setup: Setup, windows: Windows, width: PeakWidth) -> list[Floats]:
    """In the order of MEASUREMENTS."""
    amplitude = np.exp(parameters[:, model.LOG_A]) * setup.scale
    sigma = np.exp(parameters[:, model.LOG_SIGMA]) * width.seconds
    weights = poisson_weights(parameters[:, model.LAMBDA], windows.signal.shape[2])
    # A centroid stands for its whole peak in m/z, so it takes the place of the factor rho sqrt(2 pi).
    is_profile = windows.signal.shape[-1] > 1
    in_mz = ROOT_TWO_PI * np.exp(parameters[:, model.LOG_RHO]) * windows.rho if is_profile else 1.0
    height = amplitude * weights.max(axis=1)
    volume = ROOT_TWO_PI * amplitude * sigma * in_mz * weights.sum(axis=1)
    apex = setup.origin + parameters[:, model.MU] * width.seconds
    return [volume, apex, sigma, height, ROOT_TWO_PI * sigma * height]
