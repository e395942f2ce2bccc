"""From one run's spectra and search output to its species table."""

import logging
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from lfqlab import readers
from lfqlab.datasets.locate import fetch
from lfqlab.datasets.manifest import Manifest
from lfqlab.features.calibration import calibrate
from lfqlab.features.cleaning import Cleaning
from lfqlab.features.example import example_feature
from lfqlab.features.link import linked
from lfqlab.features.quantify import quantifier_for, quantify_matches
from lfqlab.features.run import Run, open_run
from lfqlab.features.transfer import transfer
from lfqlab.identify.fdr import accept
from lfqlab.identify.species import complete
from lfqlab.messages.errors import InputError, listing
from lfqlab.readers.run_names import end_alike
from lfqlab.readers.searches.matches import with_decoy_tag
from lfqlab.readers.source import Source
from lfqlab.tables.columns import DEFAULT_FDR, TEXT_COLUMNS, run_names, run_stem, tidy

log = logging.getLogger(__name__)


def read_matches(ids: Path, spectra: Path, decoy_tag: str | None = None, format: str | None = None) -> pd.DataFrame:
    """The rows of a file of search output that are of these spectra."""
    matches = readers.read(Source(ids), format)
    if "peptide" not in matches or not {"spectrum", "retention_time"} & set(matches):
        raise InputError(f"{ids}: not search output; supply X!Tandem XML, pepXML, mzIdentML or a table of matches")
    if len(runs := run_names(matches)) > 1:
        own = [run for run in runs if run_stem(run).casefold() == run_stem(spectra.name).casefold()]
        if not own:
            raise InputError(
                f"{ids} does not belong to {spectra}: it is of the runs {listing(runs)}; supply this run's own"
            )
        if len(own) > 1:
            own = [run for run in own if end_alike(run, str(spectra.absolute()))]
        if len(own) != 1:
            raise InputError(
                f"{ids}: it has several runs of the name of {spectra} ({listing(runs)}); "
                "supply this run's own matches, or keep the spectra in the folder that it names"
            )
        log.info("%s: the matches of run %r are used, of %d runs", ids, own[0], len(runs))
        matches = matches[matches["run"].isin(own)]
    return complete(with_decoy_tag(matches, decoy_tag))


def accepted_matches(
    matches: pd.DataFrame, run: Run, name: str, origin: Path, fdr: float, min_probability: float | None
) -> pd.DataFrame:
    # All matches are linked before any is refused: output of another run should be named as such, whatever its scores.
    matches = linked(matches, run, origin).assign(run=pd.Categorical([name] * len(matches), [name]))
    return accept(matches, origin, fdr, min_probability)


def cleaning_of(manifest: Manifest) -> Cleaning:
    settings = manifest.content.get("quantify", {})
    return Cleaning(settings.get("baseline", False), settings.get("smooth", False))


def read_species(paths: Sequence[Path]) -> pd.DataFrame:
    """Species tables that lfqlab wrote."""
    text = dict.fromkeys(TEXT_COLUMNS, "str")
    tables = [pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=[""]) for path in paths]
    return tidy(pd.concat([table for table in tables if len(table)] or tables))


def transfer_run(manifest: Manifest, name: str, paths: Sequence[Path]) -> pd.DataFrame:
    """The species that the other runs' first search hands to this one, decoy transfers included."""
    species = read_species(paths).query("search == @manifest.cleavages[0]")
    own = species[species["run"] == name]
    landmarks = own.dropna(subset="rt_apex").rename(columns={"rt_apex": "time"})
    if landmarks.empty:
        return own[:0].assign(transferred=True, decoy=False)
    with open_run(fetch(manifest, manifest.spectra[name])) as run:
        calibration = calibrate(run, landmarks["mz"].to_numpy(), landmarks["time"].to_numpy())
        quantifier = quantifier_for(run, calibration, landmarks, cleaning_of(manifest))
        return transfer(quantifier, own, species[species["run"] != name]).assign(search=manifest.cleavages[0])


def quantify_run(manifest: Manifest, name: str, searched: Sequence[Path]) -> dict[str, pd.DataFrame]:
    """The run's species under each search, and an example feature. `searched` is our own searches' output, in order."""
    settings, spectra, own = manifest.content.get("search", {}), fetch(manifest, manifest.spectra[name]), iter(searched)
    species, tables = [], {}
    with open_run(spectra) as run:
        for cleavage in manifest.cleavages:
            brought = manifest.brought(name, cleavage)
            ids = fetch(manifest, brought) if brought else next(own)
            matches = read_matches(ids, spectra, settings.get("decoy_tag"), (brought or {}).get("format"))
            matches = accepted_matches(
                matches, run, name, ids, settings.get("fdr", DEFAULT_FDR), settings.get("min_probability")
            )
            table, quantifier = quantify_matches(run, matches, cleaning_of(manifest))
            species.append(table.assign(search=cleavage))
            if "example" not in tables:
                tables["example"] = example_feature(quantifier, table, matches)
    return tables | {"species": pd.concat(species)}
