"""Three signals of a protein's change, for the combined test: its abundance, its counts, and its elements' detection.

Each is a table by protein with the columns of `Estimates`, and only of the proteins that it can say something about.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from lfqlab.stats.comparison import Comparison, once_for_all_contrasts
from lfqlab.stats.models.empirical_null import Estimates
from lfqlab.tables.columns import Floats, Ints


class Proteins(NamedTuple):
    """How a comparison's elements make up proteins."""

    names: pd.Index
    number: Ints  # of each element's protein
    summing: sparse.csr_array

    def sum(self, by_element: Floats) -> Floats:
        return self.summing @ by_element


@once_for_all_contrasts
def proteins_in(comparison: Comparison) -> Proteins:
    number, names = pd.factorize(comparison.values.index.get_level_values("protein"))
    summing = sparse.csr_array((np.ones(len(number)), (number, np.arange(len(number)))))
    return Proteins(names.rename("protein"), number, summing)


def signal_table(proteins: pd.Index, estimates: Estimates, **more: Floats) -> pd.DataFrame:
    table = pd.DataFrame(estimates._asdict() | more, proteins.rename("protein"))
    table["typical"] = table["typical"].fillna(table["variance"])
    return table[table["effect"].notna() & (table["variance"] > 0) & (table["df"] > 0)]


def estimates_in(signal: pd.DataFrame) -> Estimates:
    return Estimates(*(signal[name].to_numpy(dtype=float) for name in Estimates._fields))
