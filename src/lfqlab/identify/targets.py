"""Leaving out the rows that are not the sample's own proteins."""

from collections.abc import Collection

import pandas as pd

from lfqlab.readers.left_out import leave_out


def targets(observations: pd.DataFrame, keep_contaminants: bool = False, spiked: Collection[str] = ()) -> pd.DataFrame:
    """Without decoys, unnamed rows, site-only groups and contaminants. A spiked protein is no contaminant."""
    if "decoy" in observations:
        observations = leave_out(observations, observations["decoy"], "decoys")
    observations = leave_out(observations, observations["protein"].isna(), "without a protein")
    if "site_only" in observations:
        observations = leave_out(observations, observations["site_only"], "identified only by a modified site")
    if "contaminant" in observations and not keep_contaminants:
        contaminant = observations["contaminant"] & ~observations["protein"].isin(list(spiked))
        observations = leave_out(observations, contaminant, "contaminants")
    return observations


def without_transfers(observations: pd.DataFrame) -> pd.DataFrame:
    """Abundances only where the run itself identified the element."""
    if "transferred" not in observations or "ion_abundance" not in observations:
        return observations
    return observations.assign(ion_abundance=observations["ion_abundance"].mask(observations["transferred"]))
