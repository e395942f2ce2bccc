"""Splitting runs of one condition into two groups, between which nothing truly differs."""

import math

import numpy as np
import pandas as pd

FIRST, SECOND = "first half", "second half"


def null_splits(samples: pd.DataFrame, splits: int, seed: int, smallest: int = 2) -> list[pd.DataFrame]:
    """Distinct sample sheets that halve the given runs. Replicates stay together, and each block is shared out."""
    units = samples.assign(unit=samples.get("sample", samples["run"]).fillna(samples["run"])).drop(
        columns="pair", errors="ignore"
    )
    distinct = units.drop_duplicates("unit")
    if len(distinct) < 2 * smallest:
        return []
    rng, sheets = np.random.default_rng(seed), dict[frozenset[str], pd.DataFrame]()
    blocks = pd.factorize(distinct["block"])[0] if "block" in distinct else np.zeros(len(distinct), dtype=int)
    for _ in range(20 * splits):
        # Dealing alternately down a list that is shuffled within blocks balances both the blocks and the halves.
        order = np.lexsort((rng.random(len(distinct)), rng.permutation(blocks.max() + 1)[blocks]))
        first = frozenset(distinct["unit"].iloc[order[::2]])
        key = first if distinct["unit"].iloc[0] in first else frozenset(distinct["unit"]) - first
        sheet = units.assign(condition=np.where(units["unit"].isin(first), FIRST, SECOND)).drop(columns="unit")
        sheets.setdefault(
            key, sheet.drop(columns="block") if blocks.max() + 3 > len(distinct) and "block" in sheet else sheet
        )
        if len(sheets) >= min(splits, math.comb(len(distinct), len(first))):
            break
    return list(sheets.values())
