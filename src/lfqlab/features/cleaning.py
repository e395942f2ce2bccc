"""Optional baseline removal and smoothing of each trace, before the fit."""

from typing import NamedTuple

import numpy as np
import scipy

from lfqlab.features.extract import Windows

BASELINE_QUANTILE = 0.25  # of a trace over its window, most of which lies outside the peak
SAVITZKY_GOLAY = np.array([-3, 12, 17, 12, -3]) / 35  # five points, quadratic; it keeps a peak's area and width


class Cleaning(NamedTuple):
    baseline: bool = False
    smooth: bool = False

    def apply(self, windows: Windows) -> Windows:
        signal = windows.signal
        if self.smooth:
            signal = scipy.ndimage.convolve1d(signal, SAVITZKY_GOLAY, axis=1).clip(min=0)
        if self.baseline:
            signal = (signal - np.quantile(signal, BASELINE_QUANTILE, axis=1, keepdims=True)).clip(min=0)
        return windows._replace(signal=signal)
