"""Taking out a batch that differs among the runs of one sample, before those runs are merged."""

import numpy as np
import pandas as pd

from lfqlab.stats.models.least_squares import Model, normal_equations
from lfqlab.tables.columns import row_chunks

LEAST_INFORMATION = 1e-9


def without_batches(abundances: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """Each row's batch effects are fitted to its log2 differences within samples, so no condition can enter them."""
    samples, batches = (pd.get_dummies(runs[name]).to_numpy(dtype=float) for name in ("sample", "batch"))
    model, logs = Model(samples, batches[:, 1:]), np.log2(abundances.to_numpy())
    for rows in row_chunks(len(logs), batches.size):
        seen = (~np.isnan(logs[rows])).astype(float)
        normal, _ = normal_equations(model, seen, LEAST_INFORMATION)
        effects = normal.solve((seen * model.centred(np.nan_to_num(logs[rows]), seen)) @ model.terms)
        logs[rows] -= effects @ (model.terms - model.terms.mean(axis=0)).T
    return pd.DataFrame(2**logs, abundances.index, abundances.columns)
