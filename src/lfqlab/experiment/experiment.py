"""What `prepare` gives: the observations of a sheet's runs, filtered, with a protein for each."""

from dataclasses import dataclass, field

import pandas as pd

from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.identify.shared_peptides import assign_proteins


@dataclass(frozen=True)
class Experiment:
    observations: pd.DataFrame
    fasta: pd.DataFrame | None = None
    set_aside: dict[str, str] = field(default_factory=dict)  # proteins of the input that were left out, and why
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)  # the sheet, once fractions are added up
    _made: dict[tuple[str | None, bool], Quantities] = field(default_factory=dict, init=False, repr=False)

    def quantities(self, shared: str | None = None, transferred: bool = True) -> Quantities:
        """Under another rule for shared peptides, or without transfers, if asked. Each is made once."""
        if (shared, transferred) not in self._made:
            rows = assign_proteins(self.observations, shared)
            rows = rows if transferred else without_transfers(rows)
            self._made[shared, transferred] = quantities_of(rows, self.fasta)
        return self._made[shared, transferred]


def without_transfers(observations: pd.DataFrame) -> pd.DataFrame:
    """Abundances only where the run itself identified the element."""
    if "transferred" not in observations or "ion_abundance" not in observations:
        return observations
    return observations.assign(ion_abundance=observations["ion_abundance"].mask(observations["transferred"]))
