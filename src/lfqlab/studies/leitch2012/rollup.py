"""The table of spectral counts by protein, with each run's total as its offset."""

from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.datasets.dataset import Dataset
from lfqlab.pipelines.rolled import Rollups
from lfqlab.pipelines.rollup import roll_up
from lfqlab.studies.leitch2012.counts import CONTROL, Groups


def protein_counts(dataset: Dataset, role: str) -> Quantities:
    """Control data lose any spiked proteins, so that nothing differs."""
    observations = dataset.observations.drop(columns="ion_abundance", errors="ignore")
    if role == CONTROL:
        observations = observations[~observations["protein"].isin(dataset.spiked)]
    return quantities_of(observations)


def paper_rollups(quantities: Quantities, groups: Groups) -> Rollups:
    return roll_up(quantities, [groups.design.runs], [groups.recipe], explain=False)
