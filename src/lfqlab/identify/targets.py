"""Leaving out the rows that are not the sample's own proteins."""

import logging
from collections.abc import Collection

import pandas as pd

log = logging.getLogger(__name__)


def leave_out(table: pd.DataFrame, unwanted: pd.Series, what: str) -> pd.DataFrame:
    """The table without those rows, and a message that counts them."""
    if not unwanted.any():
        return table
    log.warning("%s of %s rows are left out: %s", f"{unwanted.sum():,}", f"{len(table):,}", what)
    return table[~unwanted]


def targets(observations: pd.DataFrame, keep_contaminants: bool = False, spiked: Collection[str] = ()) -> pd.DataFrame:
    """Without decoys, unnamed rows, site-only groups and contaminants. A spiked protein is no contaminant."""
    if "decoy" in observations:
        observations = leave_out(observations, observations["decoy"], "decoys")
    observations = leave_out(observations, observations["protein"].isna(), "they name no protein")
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
