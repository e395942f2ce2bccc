"""The trials of a cohort, which has real biology and no known truth. Every entrant is given the same ones."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.benchmark.null_splits import FIRST, SECOND, SMALLEST_SIDE, individuals_in, splits_in_turn
from lfqlab.benchmark.replication import confirmed_directions, divide_individuals
from lfqlab.benchmark.trials import PLANTINGS, plant_changes
from lfqlab.datasets.comparisons import alike_groups
from lfqlab.datasets.dataset import Dataset
from lfqlab.tables.files import fingerprint

NULL, PLANTED, REPLICATION, WHOLE = "null split", "planted changes", "replication", "whole contrast"
FEWEST_PROTEINS = 50  # a handful of chosen ones says nothing of a test's level


class Trial(NamedTuple):
    way: str
    samples: int  # a side; 0 for a whole contrast
    split: int
    quantities: Quantities
    sheet: pd.DataFrame
    case: str
    control: str
    truth: pd.Series  # by protein: its planted log2 change, or the direction that the judge confirms

    @property
    def digest(self) -> str:
        """A mark of what an entrant is given and judged by. A stored score is shown only for a trial with its mark."""
        matrices = (matrix[self.sheet["run"]].to_numpy() for matrix in self.quantities.matrices.values())
        facts = (
            [f"{np.nansum(cells):.6g} {np.isnan(cells).sum()}" for cells in matrices],
            self.sheet.to_csv(index=False),
            self.truth[self.truth != 0].sort_index().to_csv(float_format="%.6g"),
        )
        return fingerprint(facts)


def trials_of(dataset: Dataset, sizes: Sequence[int], splits: int, seed: int) -> Iterator[Trial]:
    """At each of these sizes that the cohort allows, and at its largest. More splits add trials, and change none."""
    quantities, sheet = quantities_of(dataset.observations, dataset.fasta), dataset.analysable
    if len(quantities.proteins) < FEWEST_PROTEINS:
        return
    nothing = pd.Series(0.0, quantities.proteins.index)
    groups = [sheet[sheet["run"].isin(runs)] for runs in alike_groups(dataset.samples, dataset.about, dataset.name)]
    contrasts = [pair for pair in dataset.contrasts if set(pair) <= set(sheet["condition"])]
    largest = _largest_size(groups or [runs for _, runs in sheet.groupby("condition")])
    for size in sorted(size for size in {*sizes, largest} if SMALLEST_SIDE <= size <= largest):
        for number, split in enumerate(splits_in_turn(groups, splits, seed + size, size), 1):
            yield Trial(NULL, size, number, quantities, split, SECOND, FIRST, nothing)
            rng = np.random.default_rng([seed, size, number])
            changed, truth = plant_changes(quantities, split, nothing.index, PLANTINGS["few"], rng)
            yield Trial(PLANTED, size, number, changed, split, SECOND, FIRST, truth)
        if contrasts:
            yield from _replications(quantities, sheet, contrasts[0], size, splits, seed)
    for case, control in contrasts:
        yield Trial(WHOLE, 0, 1, quantities, sheet[sheet["condition"].isin([case, control])], case, control, nothing)


def _largest_size(groups: Sequence[pd.DataFrame]) -> int:
    return max(individuals_in(runs).nunique() // 2 if len(runs) else 0 for runs in groups)


def _replications(
    quantities: Quantities, sheet: pd.DataFrame, contrast: tuple[str, str], size: int, splits: int, seed: int
) -> Iterator[Trial]:
    runs = sheet[sheet["condition"].isin(contrast)]
    for number in range(1, splits + 1):
        if parts := divide_individuals(runs, size, np.random.default_rng([seed, size, number])):
            to_test, others = parts
            if (truth := confirmed_directions(quantities, others, *contrast)) is not None:
                yield Trial(REPLICATION, size, number, quantities, to_test, *contrast, truth)
