"""A protein matrix of overdispersed spectral counts in two conditions."""

import numpy as np
import pandas as pd

from lfqlab.tables.columns import tidy

TYPICAL_LENGTH = 420


def simulate_counts(
    samples: pd.DataFrame,
    *,
    seed: int,
    proteins: int = 1500,
    changed: int = 0,
    typical_count: float = 4.0,
    dispersion: float = 0.1,
    depth_ratio: float = 1.0,
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Observations, and the true amounts if any change. `depth_ratio` is the cases' depth over the controls'."""
    rng, conditions = np.random.default_rng(seed), list(samples["condition"].unique())
    names = pd.Index([f"SIM_{i:04d}" for i in range(proteins)], name="protein")
    lengths = np.round(TYPICAL_LENGTH * rng.lognormal(0, 0.6, proteins))
    rates = typical_count * rng.lognormal(0, 1.2, proteins) * lengths / TYPICAL_LENGTH
    amounts = pd.DataFrame(1.0, names, conditions)
    amounts.iloc[:changed, 1:] = 2 ** (rng.choice([-1, 1], (changed, 1)) * rng.uniform(1, 3, (changed, 1)))
    depth = rng.lognormal(0, 0.1, len(samples)) * np.where(samples["condition"] == conditions[0], 1, depth_ratio)
    means = rates[:, None] * amounts[samples["condition"]].to_numpy() * depth
    spread = (dispersion * rng.lognormal(0, 0.7, (proteins, 1))).clip(min=1e-9)
    counts = rng.poisson(means * rng.gamma(1 / spread, spread, means.shape))
    rows = {
        "run": np.tile(samples["run"], proteins),
        "protein": names.repeat(len(samples)),
        "spectral_count": counts.ravel().astype(float),
        "length": lengths.repeat(len(samples)),
    }
    return tidy(pd.DataFrame(rows)), amounts[:changed] if changed else None
