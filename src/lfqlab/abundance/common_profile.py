"""The profile over runs that the unchanged elements share, by least trimmed squares (Rousseeuw and Van Driessen 2006).

A median ratio is pulled towards the changed elements when many change one way. Here only the elements that lie
closest to one profile have a say in it.
"""

import numpy as np

from lfqlab.abundance.matrix import row_medians
from lfqlab.tables.columns import Floats

FEWEST_ROWS = 20
MOST_ROWS = 5000  # evenly spread over the table; more would add time and no precision
KEPT = 0.4  # of the elements, so that the unchanged ones need not be a majority
STARTS = (0.25, 0.5, 0.75)  # quantiles along the direction in which the profiles differ most
STEPS = 10
DECIMALS = 10  # counts give many equal distances, which a machine's rounding must not part


def common_profile(logs: Floats) -> Floats:
    """Each run's log size, from log abundances of elements by runs."""
    logs = _best_covered_rows(logs)
    median = _refit(logs, np.zeros(logs.shape[1]))
    residuals = np.nan_to_num(_residuals(logs, median))
    direction = np.linalg.eigh(residuals.T @ residuals)[1][:, -1]
    starts = [median + offset * direction for offset in np.quantile(residuals @ direction, STARTS)]
    fits = [_concentrate(logs, start) for start in starts]
    return min(fits, key=lambda fit: fit[1])[0]


def _best_covered_rows(logs: Floats) -> Floats:
    """The half of the rows that most runs saw. A row with few values fits any profile."""
    seen = (~np.isnan(logs)).sum(axis=1)
    covered = logs[seen >= np.median(seen)]
    logs = logs if np.isnan(covered).all(axis=0).any() else covered
    return logs[:: len(logs) // MOST_ROWS + 1]


def _residuals(logs: Floats, profile: Floats) -> Floats:
    shifted = logs - profile
    return shifted - np.nanmean(shifted, axis=1, keepdims=True)


def _refit(logs: Floats, profile: Floats) -> Floats:
    return profile + np.nan_to_num(row_medians(_residuals(logs, profile).T))


def _concentrate(logs: Floats, profile: Floats) -> tuple[Floats, float]:
    """Refit to the closest rows, again and again. Gives the profile, and those rows' mean squared distance from it."""
    for _ in range(STEPS):
        distance = np.nanmean(_residuals(logs, profile) ** 2, axis=1).round(DECIMALS)
        closest = distance <= np.quantile(distance, KEPT)
        profile = _refit(logs[closest], profile)
    return profile, float(distance[closest].mean())
