"""Every supported file, recognised by its content. A format is a module and a line in `FORMATS`."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from lfqlab.messages.errors import InputError, choose
from lfqlab.readers import sdrf
from lfqlab.readers.marks import with_tags
from lfqlab.readers.quantities import (
    diann,
    discoverer,
    fragpipe,
    generic,
    maxquant,
    msstats,
    mzquantml,
    mztab,
    paw,
    perseus,
    plgs,
    progenesis,
    qspec,
    sage,
    skyline,
    spectronaut,
    triqler,
)
from lfqlab.readers.searches import metamorpheus, mzidentml, pepxml, xtandem
from lfqlab.readers.source import Source
from lfqlab.readers.spectra import scans as spectra
from lfqlab.tables.columns import tidy

log = logging.getLogger(__name__)


class Format(NamedTuple):
    recognises: Callable[[Source], bool]
    read: Callable[[Source], pd.DataFrame]
    has_lfq: bool = False  # its reader heeds `Source.intensity`


# The first that recognises a file reads it.
FORMATS = {
    "xtandem": Format(xtandem.recognises, xtandem.read),
    "pepxml": Format(pepxml.recognises, pepxml.read),
    "mzidentml": Format(mzidentml.recognises, mzidentml.read),
    "spectra": Format(spectra.recognises, spectra.read),
    "mzquantml": Format(mzquantml.recognises, mzquantml.read),
    "mztab": Format(mztab.recognises, mztab.read),
    "sdrf": Format(sdrf.recognises, sdrf.read),
    "perseus": Format(perseus.recognises, perseus.read, has_lfq=True),
    "progenesis": Format(progenesis.recognises, progenesis.read, has_lfq=True),
    "diann": Format(diann.is_report, diann.read_report, has_lfq=True),
    "diann-matrix": Format(diann.is_matrix, diann.read_matrix, has_lfq=True),
    "spectronaut": Format(spectronaut.is_long, spectronaut.read_long, has_lfq=True),
    "spectronaut-pivot": Format(spectronaut.is_pivot, spectronaut.read_pivot, has_lfq=True),
    "discoverer-peptide-groups": Format(discoverer.is_peptide_groups, discoverer.read_peptide_groups, has_lfq=True),
    "discoverer-psms": Format(discoverer.is_psms, discoverer.read_psms),
    "discoverer-proteins": Format(discoverer.is_proteins, discoverer.read_proteins, has_lfq=True),
    "triqler": Format(triqler.recognises, triqler.read),
    "sage-results": Format(sage.is_results, sage.read_results),
    "sage-lfq": Format(sage.is_lfq, sage.read_lfq),
    "metamorpheus": Format(metamorpheus.recognises, metamorpheus.read),
    "maxquant-msms": Format(maxquant.is_msms, maxquant.read_msms),
    "maxquant-evidence": Format(maxquant.is_evidence, maxquant.read_evidence),
    "msstats": Format(msstats.recognises, msstats.read),
    "skyline": Format(skyline.recognises, skyline.read),
    "maxquant-peptides": Format(maxquant.is_peptides, maxquant.read_peptides, has_lfq=True),
    "maxquant-protein-groups": Format(maxquant.is_protein_groups, maxquant.read_protein_groups, has_lfq=True),
    "fragpipe-psm": Format(fragpipe.is_psm, fragpipe.read_psm),
    "fragpipe-ions": Format(fragpipe.is_ions, fragpipe.read_ions, has_lfq=True),
    "fragpipe-proteins": Format(fragpipe.is_proteins, fragpipe.read_proteins, has_lfq=True),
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
    name = format or recognise(source)
    reader = choose(FORMATS, name, "format")
    if source.intensity == "lfq" and not reader.has_lfq:
        raise InputError(
            f"{source.path}: read as {name}, it has one kind of intensity; leave out --intensity, "
            "or name the columns with --columns 'ion_abundance=LFQ {run}'"
        )
    if source.columns and name != "table":
        log.warning("%s: --columns is not used, since the format %s has columns of its own", source.path, name)
    try:
        return with_tags(tidy(reader.read(source)))
    except InputError:
        raise
    except (AssertionError, AttributeError, LookupError, StopIteration, TypeError, ValueError) as error:
        # A file may lack or garble anything, and --format can name a reader that it was never meant for.
        detail = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(
            f"{source.path}: not readable as {name} ({detail}); export it again, or give --format"
        ) from error
