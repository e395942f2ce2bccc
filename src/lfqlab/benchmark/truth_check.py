"""Observed against expected ratios, so that a wrong truth shows. Nothing here feeds back into the truth."""

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities
from lfqlab.abundance.rollup import by_sum
from lfqlab.datasets.dataset import Dataset
from lfqlab.tables.columns import robust_deviation

COLUMNS = ["case", "control", "expected", "observed", "proteins", "background", "agrees"]
PLAUSIBLE = (0.25, 2.0)  # observed over expected; instruments compress large ratios much, and stretch them little
LARGEST_JUDGED = 4.0  # beyond sixteenfold, one side is mostly noise
STANDARD_ERRORS = 3.0
MEDIAN_INEFFICIENCY = np.sqrt(np.pi / 2)
FEWEST_FOR_SPREAD = 5
FEWEST_OPPOSITE, OPPOSITE_SHARE = 3, 0.25
UNSEEN = 10.0


def protein_ratios(dataset: Dataset, quantities: Quantities) -> pd.DataFrame:
    """For each contrast and protein, the `expected` log2 ratio and the one `observed` before any normalisation.

    A protein that should be absent from one condition, and that one did not see, has an observed ratio of `UNSEEN`.
    """
    tables = [pd.DataFrame({"expected": [], "observed": [], "case": "", "control": ""}, pd.Index([], dtype="str"))]
    for case, control in dataset.contrasts:
        runs = [dataset.analysable["run"][dataset.analysable["condition"] == name] for name in (case, control)]
        if "ion" in quantities.matrices:
            high, low = (np.log2(quantities.matrices["ion"][own]).mean(axis=1) for own in runs)
        else:
            counts = by_sum(quantities.matrices["count"], "protein").fillna(0)
            high, low = (np.log2(counts[own].mean(axis=1).replace(0, np.nan)) for own in runs)
        expected = dataset.true_ratios(case, control)
        observed = (high - low).groupby("protein").median().reindex(expected.index)
        seen_in_case, seen_in_control = (side.notna().groupby("protein").any().astype(int) for side in (high, low))
        observed = observed.fillna((UNSEEN * (seen_in_case - seen_in_control)).where(np.isinf(expected)))
        tables.append(pd.DataFrame({"expected": expected, "observed": observed, "case": case, "control": control}))
    return pd.concat(tables).rename_axis("protein").reset_index().dropna(subset="observed")


def check_truth(ratios: pd.DataFrame) -> pd.DataFrame:
    """One row for each expected change of each contrast. `observed` is its proteins' median, less the background's."""
    rows = []
    for (case, control), contrast in ratios.groupby(["case", "control"], sort=False):
        unchanged = contrast["observed"][contrast["expected"] == 0]
        background, spread = (unchanged.median(), robust_deviation(unchanged)) if len(unchanged) else (0.0, 0.0)
        changed = contrast[contrast["expected"] != 0]
        for expected, observed in changed.groupby(changed["expected"].round(6))["observed"]:
            changes = observed - background
            agrees = _median_agrees(expected, changes, spread) and not _many_go_the_other_way(expected, changes, spread)
            rows.append((case, control, expected, changes.median(), len(changes), background, agrees))
    return pd.DataFrame(rows, columns=COLUMNS)


def _least_change(expected: float) -> float:
    return PLAUSIBLE[0] * min(abs(expected), LARGEST_JUDGED)


def _median_agrees(expected: float, changes: pd.Series, background_spread: float) -> bool:
    has_own_spread = len(changes) >= FEWEST_FOR_SPREAD and np.isfinite(expected)
    spread = robust_deviation(changes) if has_own_spread else background_spread
    noise = STANDARD_ERRORS * MEDIAN_INEFFICIENCY * spread / np.sqrt(len(changes))
    least, most = _least_change(expected), PLAUSIBLE[1] * abs(expected)
    return bool(least - noise <= changes.median() * np.sign(expected) <= most + noise)


def _many_go_the_other_way(expected: float, changes: pd.Series, background_spread: float) -> bool:
    """As when one of two rules of the same ratio is the wrong way round, which the median would take for noise."""
    is_opposite = changes * np.sign(expected) < -max(STANDARD_ERRORS * background_spread, _least_change(expected))
    return bool(is_opposite.sum() >= FEWEST_OPPOSITE and is_opposite.mean() >= OPPOSITE_SHARE)
