"""The stage `quantify`: from one run's spectra and parsed search output to its species table."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lfqlab.features.calibration import calibrate
from lfqlab.features.chromatograms import Cleaning
from lfqlab.features.identifications import link_to_spectra
from lfqlab.features.quantify import example_feature, quantifier_for, quantify_matches
from lfqlab.features.run import Run, open_run
from lfqlab.features.transfer import transfer
from lfqlab.identify.fdr import accept
from lfqlab.identify.species import best_matches
from lfqlab.messages import InputError, Place, inform, listing, notice, warn
from lfqlab.readers.decoys import OUR_DECOY
from lfqlab.readers.quality_marks import all_match, decoys_in
from lfqlab.readers.run_names import in_same_folders
from lfqlab.readers.searches.matches import with_decoy_tag
from lfqlab.tables.columns import DEFAULT_FDR, run_names, run_stem, stack


class SearchOutput(NamedTuple):
    """One file of matches."""

    path: Path
    table: pd.DataFrame  # as it was parsed
    is_shared: bool = False  # the manifest gives it to several runs, so only the names in it say whose its matches are
    is_ours: bool = False  # the workflow searched the spectra itself
    title: str | None = None  # what messages call it, if the workflow made the file and the user does not know its name


def matches_of(
    spectra: Path, matches: pd.DataFrame, ids: Path, decoy_tag: str | None = None, is_ours: bool = False
) -> pd.DataFrame:
    """Return the best match of each of these spectra, from the search output that was parsed from the file `ids`.

    If the search `is_ours`, its decoys are those that we made, whatever a target is called.
    """
    if "peptide" not in matches or not {"spectrum", "retention_time"} & set(matches):
        remedy = "supply X!Tandem XML, pepXML, mzIdentML or a table of matches"
        raise InputError(place=ids, problem="not search output", remedy=remedy)
    if len(runs := run_names(matches)) > 1:
        own = _run_of_spectra(spectra, runs, ids)
        inform(
            place=ids,
            problem=f"only the matches of run {own!r} are used, out of the {len(runs)} runs in the file",
            topic="one of several runs",
        )
        matches = matches[matches["run"] == own]
    if is_ours:
        return best_matches(matches.assign(decoy=all_match(matches["proteins"], OUR_DECOY)), OUR_DECOY)
    return best_matches(with_decoy_tag(matches, decoy_tag), decoys_in(matches, decoy_tag))


def _run_of_spectra(spectra: Path, runs: list[str], ids: Path) -> str:
    """Return which of the runs in a file of search output is that of these spectra."""
    own = [run for run in runs if run_stem(run).casefold() == run_stem(spectra.name).casefold()]
    if not own:
        problem = f"{ids} does not belong to {spectra}: it holds the runs {listing(runs)}"
        raise InputError(problem=problem, remedy="supply this run's own search output")
    if len(own) > 1:
        own = [run for run in own if in_same_folders(run, str(spectra.absolute()))]
    if len(own) != 1:
        raise InputError(
            place=ids,
            problem=f"several of its runs are named like {spectra} ({listing(runs)})",
            remedy="supply this run's own matches, or keep the spectra in the folder that the file names",
        )
    return own[0]


def accepted_matches(
    matches: pd.DataFrame,
    run: Run,
    name: str,
    origin: Place,
    fdr: float,
    min_probability: float | None,
    is_ours: bool = False,
) -> pd.DataFrame:
    """Link the matches to the run's spectra, and keep those that pass the FDR or the probability."""
    # All matches are linked before any is refused: output of another run should be named as such, whatever its scores.
    return accept(_linked(matches, run, name, origin), origin, fdr, min_probability, is_ours)


def _linked(matches: pd.DataFrame, run: Run, name: str, origin: Place) -> pd.DataFrame:
    return link_to_spectra(matches, run, origin).assign(run=pd.Categorical([name] * len(matches), [name]))


def outputs_of_run(
    outputs: Sequence[SearchOutput], name: str, source: Path, others: Sequence[str] = ()
) -> list[SearchOutput]:
    """Return the files that have matches of this run, with those matches alone. `source` is its file of spectra.

    Where a file has several runs or serves several, its matches must bear the name of the spectra, or else of the run.
    `others` are all such names in the dataset, and tell another run's file from one that no run would use.
    """
    own = []
    for output in outputs:
        runs = run_names(output.table) if "run" in output.table else []
        if len(runs) <= 1 and not output.is_shared:
            own.append(output)
            continue
        stems = {run_stem(run).casefold() for run in runs}
        known_as = [path for path in (source, source.parent / name) if run_stem(path.name).casefold() in stems]
        if known_as:
            run = _run_of_spectra(known_as[0], runs, output.path)
            rows = output.table[output.table["run"] == run]
            own.append(output._replace(table=rows.assign(run=rows["run"].cat.set_categories([run]))))
        elif not output.is_shared:
            _run_of_spectra(source, runs, output.path)  # refuses it
        elif stems.isdisjoint(run_stem(other).casefold() for other in others):
            problem = f"it is not used, since its matches are of run {listing(runs)}, which the dataset lacks"
            warn(place=output.path, problem=problem, remedy="if it belongs to a run, name that with 'run:'")
    if not own:
        files = listing(output.path.name for output in outputs)
        problem = f"run {name!r} has no matches, since no run in {files} is named like it or like {source.name}"
        raise InputError(problem=problem, remedy="supply its search output, and name the run with 'run:'")
    return own


def accepted_of_all(outputs: Sequence[SearchOutput], run: Run, name: str, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Return the accepted matches of all a run's files, with one match for each spectrum.

    If one file has only decoys, the targets and the decoys were searched apart, and all compete as one search.
    Otherwise the files' scores need not be comparable, so each file has its own threshold.
    """
    fdr, min_probability = settings.get("fdr", DEFAULT_FDR), settings.get("min_probability")
    tag = settings.get("decoy_tag")
    found = [(one.path, matches_of(run.path, one.table, one.path, tag, one.is_ours)) for one in outputs]
    found = [(ids, matches) for ids, matches in found if len(matches)] or found[:1]
    if len(found) == 1:
        ids, matches = found[0]
        return accepted_matches(matches, run, name, outputs[0].title or ids, fdr, min_probability, outputs[0].is_ours)
    files = listing(ids.name for ids, _ in found)
    linked = [(ids, _named_by_scan(_linked(matches, run, name, ids))) for ids, matches in found]
    if any("decoy" in matches and matches["decoy"].all() for _, matches in linked):
        inform(problem=f"the targets and decoys in {files} compete as one search", topic="several files of matches")
        return accept(best_matches(stack([matches for _, matches in linked])), linked[0][0], fdr, min_probability)
    notice(
        problem=f"{files} are each filtered alone and then joined, so the FDR of them all may be above that of each",
        topic="several files of matches",
    )
    return best_matches(stack([accept(matches, ids, fdr, min_probability) for ids, matches in linked]))


def _named_by_scan(matches: pd.DataFrame) -> pd.DataFrame:
    """Name each spectrum by its time in the run, since each file of matches has its own way of naming them."""
    precursor_mz = matches.get("precursor_mz", matches["mz"]).fillna(matches["mz"])
    times = matches["retention_time"].astype("str")
    spectrum = times.fillna(matches["spectrum"].astype("str")) if "spectrum" in matches else times
    return matches.assign(spectrum=spectrum, precursor_mz=precursor_mz, decoy=matches.get("decoy", False))


def quantify_run(
    spectra: Path,
    name: str,
    searches: Mapping[str, Sequence[SearchOutput]],
    settings: Mapping[str, Any],
    cleaning: Cleaning,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the run's species under each search, and an example feature.

    `searches` has the run's own matches, by cleavage. `settings` is a manifest's `search`.
    """
    species, example = [], None
    with open_run(spectra) as run:
        for cleavage, outputs in searches.items():
            matches = accepted_of_all(outputs, run, name, settings)
            table, quantifier = quantify_matches(run, matches, cleaning)
            species.append(table.assign(search=cleavage))
            if example is None:
                example = example_feature(quantifier, table, matches)
    return pd.concat(species), example


def transfer_run(
    spectra: Path,
    name: str,
    species: pd.DataFrame,
    cleavage: str,
    cleaning: Cleaning,
    fractions: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Look in this run for the species that only the other runs identified, and for decoys of them."""
    species = species[species["search"] == cleavage]
    own = species[species["run"] == name]
    landmarks = own.dropna(subset="rt_apex").rename(columns={"rt_apex": "time"})
    if landmarks.empty:
        return own[:0].assign(transferred=True, decoy=False)
    with open_run(spectra) as run:
        calibration = calibrate(run, landmarks["mz"].to_numpy(), landmarks["time"].to_numpy())
        quantifier = quantifier_for(run, calibration, landmarks, cleaning)
        return transfer(quantifier, own, species[species["run"] != name], fractions).assign(search=cleavage)
