"""Cutting each species' window out of the MS1 scans."""

from typing import Any, NamedTuple

import numpy as np

from lfqlab.features.calibration import Calibration
from lfqlab.features.run import Run
from lfqlab.readers.peptides import ISOTOPE_SPACING
from lfqlab.tables.columns import Floats, Ints

ISOTOPES = np.arange(5)
PROFILE_OFFSETS = np.linspace(-3, 3, 9)  # where a profile is sampled about each isotope, in peak widths
STEEPEST_SLOPE = 1.25  # a profile this many times taller beside its centre than at it is a neighbour's flank
WIDEST_GAP = 4  # peak widths between a profile's points


class Windows(NamedTuple):
    """Species by scans by isotopes by m/z offsets. Centroids have one offset. Beyond the run, `time` is missing."""

    signal: Floats
    time: Floats  # species by scans
    centres: Floats  # species by isotopes: m/z
    rho: Floats  # by species: the unit of the offsets, in m/z; missing for centroided data

    def take(self, rows: Ints) -> "Windows":
        return Windows(*(part[rows] for part in self))


def extract(
    run: Run,
    calibration: Calibration,
    mz: Floats,
    charge: Floats,
    time: Floats,
    half: int,
    isotopes: Floats | Ints = ISOTOPES,
) -> Windows:
    """`half` scans either side of each time, which must be in rising order."""
    middle = run.nearest_scan(time)
    centres = calibration.expected(mz[:, None] + isotopes * ISOTOPE_SPACING / charge[:, None], time[:, None])
    scans = middle[:, None] + np.arange(-half, half + 1)
    in_run = (scans >= 0) & (scans < len(run.times))
    times = np.where(in_run, run.times[scans.clip(0, len(run.times) - 1)], np.nan)
    rho = np.full(len(mz), np.nan) if run.centroided else calibration.width(mz)
    offsets = 1 if run.centroided else len(PROFILE_OFFSETS)
    signal: Any = np.zeros((*scans.shape, len(isotopes), offsets), dtype=np.float32)
    for number in np.unique(scans[in_run]):  # each scan is read once, for all the windows that hold it
        rows = np.arange(np.searchsorted(middle, number - half), np.searchsorted(middle, number + half, side="right"))
        position, height = run.scan(number)
        if len(position) == 0:
            continue
        if run.centroided:
            values = _tallest(position, height, centres[rows], calibration.tolerance)[..., None]
        else:
            values = _resample_profile(position, height, centres[rows, :, None], rho[rows, None, None])
        signal[rows, number - middle[rows] + half] = values
    return Windows(signal, times, centres, rho)


def _tallest(position: Floats, height: Floats, centres: Floats, ppm: float) -> Floats:
    """The tallest of the two centroids either side of each centre that lie within the tolerance."""
    near = (np.searchsorted(position, centres)[..., None] + np.arange(-2, 2)).clip(0, len(position) - 1)
    within = np.abs(position[near] - centres[..., None]) <= centres[..., None] * ppm * 1e-6
    return (height[near] * within).max(axis=-1)


def _resample_profile(position: Floats, height: Floats, centres: Floats, rho: Floats) -> Floats:
    grid = centres + rho * PROFILE_OFFSETS
    right = np.searchsorted(position, grid).clip(1, len(position) - 1)
    gap = position[right] - position[right - 1]
    share = (grid - position[right - 1]) / np.maximum(gap, 1e-12)
    # Files leave out stretches of zeros, and a line across such a gap would invent signal.
    sampled = (gap < WIDEST_GAP * rho) & (share >= 0) & (share <= 1)
    return _own_peak((height[right - 1] * (1 - share) + height[right] * share) * sampled)


def _own_peak(values: Floats) -> Floats:
    """Without the flanks of neighbours in m/z: a peak falls away from its middle, and a mere slope is not ours."""
    middle = len(PROFILE_OFFSETS) // 2
    inner = values[..., middle - 1 : middle + 2].max(axis=-1)
    outer = values[..., [middle - 2, middle + 2]].max(axis=-1)
    for flank in (values[..., middle + 1 :], values[..., middle - 1 :: -1]):
        np.minimum.accumulate(flank, axis=-1, out=flank)
    return values * (outer <= STEEPEST_SLOPE * inner)[..., None]
