"""A safe Newton step for many one-dimensional likelihoods at once."""

from collections.abc import Callable

import numpy as np

from lfqlab.tables.columns import Floats

DIFFERENCE = 0.01


def uphill_step(slope: Callable[[Floats], Floats], at: Floats) -> Floats:
    """At most 1 long, and uphill even where the likelihood is not concave."""
    here = slope(at)
    curvature = (slope(at + DIFFERENCE) - here) / DIFFERENCE  # a difference, since scipy's trigamma is slow
    return here / np.maximum(-curvature, np.abs(here) + 1e-300)
