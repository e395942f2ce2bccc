"""Splitting alike samples into two groups, between which nothing truly differs."""

from collections.abc import Iterable
from itertools import islice, zip_longest

import numpy as np
import pandas as pd

from lfqlab.design.roles import roles_of
from lfqlab.design.samples import samples_of

FIRST, SECOND = "first half", "second half"
SMALLEST_SIDE = 2
SPARE_SAMPLES = 2  # beyond the blocks and covariates: one for the contrast, and one for its error
TRIES_A_SPLIT = 20


def individuals_in(samples: pd.DataFrame) -> pd.Series:
    """Whose each run is. Technical replicates and a person's visits have one name."""
    return samples_of(samples.assign(condition="all")).names.str.removeprefix("all: ")


def null_splits(samples: pd.DataFrame, splits: int, seed: int, size: int | None = None) -> list[pd.DataFrame]:
    """Distinct sample sheets of `size` individuals a side, or of halves. Each block is shared out between the sides."""
    roles = roles_of(samples)
    # The two sides hold different individuals, so nothing is paired between them.
    runs = samples.drop(columns=list({*roles.samples, *roles.pairs})).assign(sample=individuals_in(samples))
    individuals = runs.drop_duplicates("sample")
    if len(individuals) < 2 * (size or SMALLEST_SIDE):
        return []
    blocks = np.zeros(len(individuals), dtype=int)
    if roles.blocks:
        blocks = individuals.groupby(roles.blocks, sort=False, dropna=False).ngroup().to_numpy()

    rng, sheets = np.random.default_rng(seed), dict[frozenset[frozenset[str]], pd.DataFrame]()
    for _ in range(TRIES_A_SPLIT * splits):
        # Dealing alternately down a list that is shuffled within blocks balances both the blocks and the sides.
        order = np.lexsort((rng.random(len(individuals)), rng.permutation(blocks.max() + 1)[blocks]))
        dealt = order[: 2 * size] if size else order
        first, second = (frozenset(individuals["sample"].iloc[dealt[start::2]]) for start in (0, 1))
        sheet = runs[runs["sample"].isin(first | second)]
        if len(set(blocks[dealt])) + len(roles.covariates) + SPARE_SAMPLES > len(dealt):
            sheet = sheet.drop(columns=roles.blocks + roles.covariates, errors="ignore")
        sides = np.where(sheet["sample"].isin(first), FIRST, SECOND)
        sheets.setdefault(frozenset([first, second]), sheet.assign(condition=sides))
        if len(sheets) == splits:
            break
    return list(sheets.values())


def splits_in_turn(
    groups: Iterable[pd.DataFrame], number: int, seed: int, size: int | None = None
) -> list[pd.DataFrame]:
    """A null split of each group in turn, until there are enough."""
    turns = zip_longest(*(null_splits(runs, number, seed, size) for runs in groups))
    return list(islice((sheet for turn in turns for sheet in turn if sheet is not None), number))
