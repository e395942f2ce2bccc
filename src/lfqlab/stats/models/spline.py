"""The cubic smoothing spline with a given number of degrees of freedom, as R's `smooth.spline(x, y, df=)`."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from lfqlab.tables import Floats


def smoothing_spline(x: Floats, y: Floats, df: float) -> Callable[[Floats], Floats]:
    """The fitted curve, constant beyond the outer points. scipy's smoother takes a penalty, not degrees of freedom."""
    x, inverse, weights = np.unique(np.round(x, 9), return_inverse=True, return_counts=True)
    y = np.bincount(inverse, y) / weights
    if len(x) < 3 or df <= 2:
        line = np.polyfit(x, y, min(1, len(x) - 1, max(round(df) - 1, 0)), w=np.sqrt(weights))
        return lambda at: np.polyval(line, np.clip(at, x[0], x[-1])).astype(float)
    # The roughness of the natural spline through f is f' Q R^-1 Q' f (Green and Silverman 1994, section 2.1).
    gaps = np.diff(x) / np.ptp(x)
    q = np.diff(np.diff(np.eye(len(x)), axis=0) / gaps[:, None], axis=0)
    r = np.diag((gaps[:-1] + gaps[1:]) / 3) + np.diag(gaps[1:-1] / 6, 1) + np.diag(gaps[1:-1] / 6, -1)
    root = np.sqrt(weights)
    roughness, basis = np.linalg.eigh(q.T @ np.linalg.solve(r, q) / np.outer(root, root))
    roughness = np.concatenate([[0, 0], np.abs(roughness[2:])])  # lines are not rough

    def shrinkage(log_penalty: float) -> Floats:
        return 1 / (1 + np.exp(log_penalty) * roughness)

    log_penalty = -80.0 if df >= len(x) else brentq(lambda value: shrinkage(value).sum() - df, -80, 40)
    curve = CubicSpline(x, basis @ (shrinkage(log_penalty) * (basis.T @ (root * y))) / root, bc_type="natural")
    return lambda at: curve(np.clip(at, x[0], x[-1]))
