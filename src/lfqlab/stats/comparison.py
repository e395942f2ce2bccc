"""What a test is given, and what it returns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtr

from lfqlab.errors import NotApplicable
from lfqlab.tables import Flags, Floats, Ints

PSEUDO_COUNT = 0.5
DETECTION_QUANTILE = 0.01
NEGLIGIBLE_STATISTIC = 1e-5  # below this, a change over its statistic is rounding error


@dataclass(frozen=True)
class Comparison:
    """Two groups of samples. Ion abundances are normalised and may be missing; counts are never missing."""

    values: pd.DataFrame  # elements by samples, on the raw scale
    measure: str
    is_case: Flags
    sizes: Floats  # each sample's depth, where `values` are counts that it has not yet divided; else ones
    blocks: Ints | None = None  # 0, 1, ...
    pairs: Ints | None = None
    lengths: Floats | None = None  # of each element's protein
    peptides: Floats | None = None  # how many each element's protein has
    counts: "Comparison | None" = None  # for a test of both measures, when `values` are ion abundances
    seed: int = 0
    anchored: bool = False  # the user has said where no change lies, by reference proteins or no normalisation

    @property
    def raw(self) -> Floats:
        return self.values.to_numpy(dtype=float)

    @property
    def normalised(self) -> Floats:
        return self.raw / self.sizes

    @property
    def log2(self) -> Floats:
        return np.log2(self.normalised + (PSEUDO_COUNT if self.measure == "count" else 0))

    @property
    def residual_df(self) -> int:
        if (df := len(self.is_case) - self.design().shape[1]) < 1:
            raise NotApplicable("the blocks leave no replicates to estimate the error from; give --ignore-blocks")
        return df

    def design(self) -> Floats:
        """A column for each block, or an intercept, and last the case indicator."""
        blocks = np.zeros(len(self.is_case), dtype=int) if self.blocks is None else self.blocks
        return np.column_stack([np.eye(blocks.max() + 1)[blocks], self.is_case])

    def by_protein(self) -> "Comparison":
        """With each protein's elements summed."""
        return replace(self, values=self.values.groupby(level="protein").sum(min_count=1), lengths=None, peptides=None)

    def result(self, log2_fold_change: Any, statistic: Any, p_value: Any, note: Any = "", **more: Any) -> pd.DataFrame:
        """One row an element. `statistic` is positive where the case is higher; a missing p-value means untested.

        A test that `has_errors` adds the change's `standard_error`, and that error's degrees of freedom, `df`.
        """
        columns = {"log2_fold_change": log2_fold_change, "statistic": statistic, "p_value": p_value, "note": note}
        return pd.DataFrame(columns | more, index=self.values.index)


def row_means(values: Floats) -> Floats:
    """The mean of each row's values that are not missing."""
    seen = (~np.isnan(values)).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(seen, seen, np.nan)


def row_variances(values: Floats) -> Floats:
    seen = (~np.isnan(values)).sum(axis=1)
    return np.nansum((values - row_means(values)[:, None]) ** 2, axis=1) / np.where(seen > 1, seen - 1, np.nan)


def normal_p(z: Floats) -> Floats:
    return 2 * ndtr(-np.abs(z))


def t_p(t: Floats, df: Any) -> Floats:
    return 2 * stdtr(df, -np.abs(t))


def count_fold_change(comparison: Comparison) -> Floats:
    """log2 of the ratio of the groups' rates. Where a group has no counts, half a count is added to each."""
    groups = (comparison.is_case, ~comparison.is_case)
    case, control = (comparison.raw[:, group].sum(axis=1) for group in groups)
    added = PSEUDO_COUNT * ((case == 0) | (control == 0))
    depths = [comparison.sizes[group].sum() for group in groups]
    return np.log2((case + added) / (control + added) * depths[1] / depths[0])


def ion_fold_change(comparison: Comparison) -> Floats:
    """The difference of mean log2 abundances. A group that saw nothing is put at the detection limit."""
    logs = comparison.log2
    case, control = row_means(logs[:, comparison.is_case]), row_means(logs[:, ~comparison.is_case])
    limit = np.nanquantile(logs, DETECTION_QUANTILE)
    bound = np.where(np.isnan(control), np.maximum(case - limit, 0), -np.maximum(control - limit, 0))
    return np.where(np.isnan(case - control), bound, case - control)


def fold_change(comparison: Comparison) -> Floats:
    return count_fold_change(comparison) if comparison.measure == "count" else ion_fold_change(comparison)


def notes(*cases: tuple[Any, str]) -> Any:
    """For each row, the text of the first condition that holds."""
    return np.select([np.asarray(holds) for holds, _ in cases], [text for _, text in cases], "")


def implied_error(change: Floats, statistic: Floats) -> Floats:
    """The standard error that a t or z statistic implies, so that an interval agrees with the test's p-value."""
    return np.abs(change) / np.where(np.abs(statistic) > NEGLIGIBLE_STATISTIC, np.abs(statistic), np.nan)
