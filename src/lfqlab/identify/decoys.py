"""A search database: the proteins, then each of them reversed (Elias and Gygi 2007)."""

import logging
from urllib.parse import quote

import pandas as pd
from pyteomics.fasta import decoy_entries

from lfqlab.readers.marks import DECOY

log = logging.getLogger(__name__)

PREFIX = "DECOY_"
SAFE = "|:/()[]+=,@#$*!?"


def with_decoys(fasta: pd.DataFrame) -> str:
    """The database's text. Decoys that the FASTA already holds are replaced, so that each target has one."""
    old = fasta["protein"].map(lambda name: DECOY.search(name) is not None)
    if old.any():
        log.warning("the FASTA already holds %d decoys; they are replaced by reversed targets", old.sum())
    # X!Tandem garbles some characters of a name. Reading its output undoes this encoding.
    entries = [(quote(name, SAFE), sequence) for name, sequence in fasta.loc[~old, ["protein", "sequence"]].to_numpy()]
    decoys = decoy_entries(entries, mode="reverse", prefix=PREFIX)
    return "".join(f">{name}\n{sequence}\n" for name, sequence in [*entries, *decoys])
