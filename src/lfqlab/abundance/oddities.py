"""Signs that a matrix is not as it was measured."""

import logging

import numpy as np
import pandas as pd

from lfqlab.abundance.matrix import proteins_of
from lfqlab.tables.columns import row_chunks

log = logging.getLogger(__name__)

PILE, FEWEST_IN_PILE = 0.02, 20  # of the intensities, all equal to the least
WHOLE = 1e-6  # a count this near to a whole number is one


def warn_of_filled_gaps(intensities: pd.DataFrame) -> None:
    """One small number in place of the missing values has no variance, and normalising turns it into a change."""
    runs = [run for _, run in intensities.items()]
    filled, total = sum((run == run.min()).sum() - 1 for run in runs), sum(run.count() for run in runs)
    if filled >= max(FEWEST_IN_PILE, PILE * total) and all(_mostly_distinct(run[run > run.min()]) for run in runs):
        log.warning(
            "%.0f%% of the intensities equal the lowest value of their run, so they look imputed. Imputed values "
            "cause false calls; export the table without imputation, or empty those cells",
            100 * filled / total,
        )


def _mostly_distinct(values: pd.Series) -> bool:
    """Coarsely rounded numbers tie at their least, as everywhere else."""
    return values.nunique() > len(values) / 2


def a_fractional_count(counts: pd.DataFrame) -> str | None:
    """The first count that is not whole, in words."""
    values = counts.to_numpy(dtype=float)
    for chunk in row_chunks(*values.shape):
        rows, columns = np.nonzero(np.abs(values[chunk] - values[chunk].round()) > WHOLE)
        if len(rows):
            row, column = chunk.start + rows[0], columns[0]
            protein, run = proteins_of(counts)[row], counts.columns[column]
            return f"protein {protein!r} has the fractional count {values[row, column]:g} in run {run!r}"
    return None
