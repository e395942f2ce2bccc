"""Every supported file, recognised by its content. A format is a module and a line in `FORMATS`."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from lfqlab.errors import InputError, choose
from lfqlab.readers import sdrf
from lfqlab.readers.quantities import (
    diann,
    fragpipe,
    generic,
    maxquant,
    msstats,
    mzquantml,
    mztab,
    paw,
    plgs,
    qspec,
    sage,
    skyline,
    triqler,
)
from lfqlab.readers.searches import metamorpheus, mzidentml, pepxml, xtandem
from lfqlab.readers.searches.matches import CONTAMINANT, DECOY, all_match
from lfqlab.readers.source import Source
from lfqlab.readers.spectra import scans as spectra
from lfqlab.tables import tidy


class Format(NamedTuple):
    recognises: Callable[[Source], bool]
    read: Callable[[Source], pd.DataFrame]


# The first that recognises a file reads it.
FORMATS = {
    "xtandem": Format(xtandem.recognises, xtandem.read),
    "pepxml": Format(pepxml.recognises, pepxml.read),
    "mzidentml": Format(mzidentml.recognises, mzidentml.read),
    "spectra": Format(spectra.recognises, spectra.read),
    "mzquantml": Format(mzquantml.recognises, mzquantml.read),
    "mztab": Format(mztab.recognises, mztab.read),
    "sdrf": Format(sdrf.recognises, sdrf.read),
    "diann": Format(diann.recognises, diann.read),
    "triqler": Format(triqler.recognises, triqler.read),
    "sage-results": Format(sage.is_results, sage.read_results),
    "sage-lfq": Format(sage.is_lfq, sage.read_lfq),
    "metamorpheus": Format(metamorpheus.recognises, metamorpheus.read),
    "maxquant-msms": Format(maxquant.is_msms, maxquant.read_msms),
    "maxquant-evidence": Format(maxquant.is_evidence, maxquant.read_evidence),
    "msstats": Format(msstats.recognises, msstats.read),
    "skyline": Format(skyline.recognises, skyline.read),
    "maxquant-peptides": Format(maxquant.is_peptides, maxquant.read_peptides),
    "maxquant-protein-groups": Format(maxquant.is_protein_groups, maxquant.read_protein_groups),
    "fragpipe-psm": Format(fragpipe.is_psm, fragpipe.read_psm),
    "fragpipe-ions": Format(fragpipe.is_ions, fragpipe.read_ions),
    "fragpipe-proteins": Format(fragpipe.is_proteins, fragpipe.read_proteins),
    "plgs": Format(plgs.recognises, plgs.read),
    "paw": Format(paw.recognises, paw.read),
    "qspec": Format(qspec.recognises, qspec.read),
    "table": Format(lambda source: source.xml_root is None, generic.read),
}


def recognise(source: Source) -> str:
    if source.start.lstrip().startswith(">"):
        raise InputError(f"{source.path}: this is a FASTA file, which holds sequences and no runs; give it as --fasta")
    if source.columns:
        return "table"
    for name, candidate in FORMATS.items():
        if candidate.recognises(source):
            return name
    raise InputError(
        f"{source.path}: XML with the root <{source.xml_root}> is no supported format; see docs/formats.md"
    )


def read(source: Source, format: str | None = None) -> pd.DataFrame:
    """The file as a matches or an observations table, unfiltered."""
    format = format or recognise(source)
    table = tidy(choose(FORMATS, format, "format").read(source))
    if source.scale == "log2" and "ion_abundance" in table:
        table["ion_abundance"] = 2 ** table["ion_abundance"]
    # Where no column marks decoys and contaminants, their names do. A user's own table may name proteins as it likes.
    names = table.get("proteins", table.get("protein"))
    for column, tag in (("decoy", DECOY), ("contaminant", CONTAMINANT))[: 1 if format in ("table", "qspec") else 2]:
        if names is not None and column not in table and (tagged := all_match(names, tag)).any():
            table[column] = tagged
    return table
