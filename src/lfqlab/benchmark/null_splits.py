"""Splitting runs of one condition into two groups, between which nothing truly differs."""

import math

import numpy as np
import pandas as pd

from lfqlab.design.roles import roles_of
from lfqlab.design.samples import samples_of

FIRST, SECOND = "first half", "second half"
SPARE_SAMPLES = 2  # beyond the blocks and covariates: one for the contrast, and one for its error
TRIES_A_SPLIT = 20


def null_splits(samples: pd.DataFrame, splits: int, seed: int, smallest: int = 2) -> list[pd.DataFrame]:
    """Distinct sample sheets that halve the given runs. Replicates stay together, and each block is shared out."""
    roles = roles_of(samples)
    # Halves of one condition hold different individuals, so nothing is paired between them.
    individuals = samples.assign(condition="all")
    units = samples.assign(sample=samples_of(individuals).names.str.removeprefix("all: "))
    units = units.drop(columns=[name for name in {*roles.samples, *roles.pairs} if name != "sample"])
    distinct = units.drop_duplicates("sample")
    if len(distinct) < 2 * smallest:
        return []
    blocks = np.zeros(len(distinct), dtype=int)
    if roles.blocks:
        blocks = distinct.groupby(roles.blocks, sort=False, dropna=False).ngroup().to_numpy()
    if blocks.max() + 1 + len(roles.covariates) + SPARE_SAMPLES > len(distinct):
        units = units.drop(columns=roles.blocks + roles.covariates)

    rng, sheets = np.random.default_rng(seed), dict[frozenset[str], pd.DataFrame]()
    for _ in range(TRIES_A_SPLIT * splits):
        # Dealing alternately down a list that is shuffled within blocks balances both the blocks and the halves.
        order = np.lexsort((rng.random(len(distinct)), rng.permutation(blocks.max() + 1)[blocks]))
        first = frozenset(distinct["sample"].iloc[order[::2]])
        key = first if distinct["sample"].iloc[0] in first else frozenset(distinct["sample"]) - first
        sheets.setdefault(key, units.assign(condition=np.where(units["sample"].isin(first), FIRST, SECOND)))
        if len(sheets) >= min(splits, math.comb(len(distinct), len(first))):
            break
    return list(sheets.values())
