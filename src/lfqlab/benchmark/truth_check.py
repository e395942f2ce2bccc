"""Observed against expected ratios, so that a wrong truth shows. Nothing here feeds back into the truth."""

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.abundance.rollup import by_sum
from lfqlab.datasets.dataset import Dataset
from lfqlab.tables import robust_deviation

COLUMNS = ["case", "control", "expected", "observed", "proteins", "background", "agrees"]
PLAUSIBLE = (0.25, 2.0)  # observed over expected; instruments compress large ratios much, and stretch them little
LARGEST_JUDGED = 4.0  # beyond sixteenfold, one side is mostly noise
STANDARD_ERRORS = 3.0
MEDIAN_INEFFICIENCY = np.sqrt(np.pi / 2)
FEWEST_FOR_SPREAD = 5


def protein_ratios(dataset: Dataset, quantities: Quantities) -> pd.DataFrame:
    """For each contrast and protein, the `expected` log2 ratio and the one `observed` before any normalisation."""
    tables = []
    for case, control in dataset.contrasts:
        runs = [dataset.analysable["run"][dataset.analysable["condition"] == name] for name in (case, control)]
        if "ion" in quantities.matrices:
            high, low = (np.log2(quantities.matrices["ion"][own]).mean(axis=1) for own in runs)
        else:
            counts = by_sum(quantities.matrices["count"], "protein").fillna(0)
            high, low = (np.log2(counts[own].mean(axis=1).replace(0, np.nan)) for own in runs)
        ratios = {"expected": dataset.true_ratios(case, control), "observed": (high - low).groupby("protein").median()}
        tables.append(pd.DataFrame(ratios).assign(case=case, control=control))
    table = pd.concat(tables).reset_index()
    return table[np.isfinite(table["expected"] + table["observed"])]


def check_truth(ratios: pd.DataFrame) -> pd.DataFrame:
    """One row for each expected change of each contrast. `observed` is its proteins' median, less the background's."""
    rows = []
    for (case, control), contrast in ratios.groupby(["case", "control"], sort=False):
        unchanged = contrast["observed"][contrast["expected"] == 0]
        background, spread = (unchanged.median(), robust_deviation(unchanged)) if len(unchanged) else (0.0, 0.0)
        changed = contrast[contrast["expected"] != 0]
        for expected, observed in changed.groupby(changed["expected"].round(6))["observed"]:
            own_spread = robust_deviation(observed) if len(observed) >= FEWEST_FOR_SPREAD else spread
            noise = STANDARD_ERRORS * MEDIAN_INEFFICIENCY * own_spread / np.sqrt(len(observed))
            median = observed.median() - background
            rows.append((case, control, expected, median, len(observed), background, _agrees(expected, median, noise)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _agrees(expected: float, observed: float, noise: float) -> bool:
    least, most = PLAUSIBLE[0] * min(abs(expected), LARGEST_JUDGED), PLAUSIBLE[1] * abs(expected)
    return bool(least - noise <= observed * np.sign(expected) <= most + noise)
