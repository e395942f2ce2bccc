"""What an instrument makes of true log2 intensities: weak ions are noisier, lie on a floor, and go missing."""

import numpy as np
import scipy
from scipy.special import expit

from lfqlab.tables.columns import Floats

TYPICAL_LEVEL, NOISE_FLOOR = 22.0, 16.0
NOISE_DOUBLES_EVERY = 5.0  # log2 units below the typical level
DETECTION_SLOPE, DETECTION_SPREAD = 1.0, 1.0  # log-odds for each doubling, and between ions of one level
ABSENT = 20.0  # a log2 change that no instrument can follow


def add_noise(logs: Floats, noise: float, rng: np.random.Generator) -> Floats:
    floored = np.logaddexp2(logs, NOISE_FLOOR)
    spread = noise * 2 ** ((TYPICAL_LEVEL - floored) / NOISE_DOUBLES_EVERY) * rng.lognormal(0, 0.3, (len(logs), 1))
    return floored + spread * rng.normal(size=logs.shape)


def is_detected(logs: Floats, missing: float, rng: np.random.Generator) -> np.ndarray:
    """`missing` is the share that is lost of what is there at all."""
    present = logs > TYPICAL_LEVEL - ABSENT / 2
    if not missing:
        return present
    odds = DETECTION_SLOPE * logs + rng.normal(0, DETECTION_SPREAD, (len(logs), 1))
    limit = scipy.optimize.brentq(lambda at: expit(at - odds[present]).mean() - missing, -100, 100)
    return present & (rng.random(logs.shape) < expit(odds - limit))
