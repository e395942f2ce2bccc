"""Which of a dataset's files are on this machine, and whether the others can be had."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from lfqlab.datasets.cache import SUPPLIED, files_named, likely_copy, mirrors, offline, offline_note
from lfqlab.datasets.files import DataFile
from lfqlab.datasets.manifest import Manifest
from lfqlab.datasets.run_files import (
    UNREADABLE,
    copies_among,
    files_of_run,
    in_best_format,
    is_spectra,
    same_spectra,
    shared_spectra,
    spectra_named,
)
from lfqlab.messages import Note, listing
from lfqlab.tables.columns import run_stem


def find(manifest: Manifest, file: DataFile) -> Path | None:
    """Return the file's path, if it is on this machine. With a checksum, only a copy that has it will do."""
    if file.path:
        path = manifest.beside(file.path)
        return path if path.exists() else None
    if file.sha256 or file.url:
        return likely_copy(file, folders_for_copy(manifest, file))
    return next(iter(_find_by_name(manifest, file)), None)


def folders_for_copy(manifest: Manifest, file: DataFile) -> list[Path]:
    """Return where a copy of a file with an address may be. Without a checksum, its name must be its own."""
    if not file.expected_sha256 and any(one.name == file.name and one.url != file.url for one in manifest.files()):
        return []
    return manifest.search_folders + [mirror / manifest.name for mirror in mirrors()]


def each_file(manifest: Manifest, file: DataFile) -> list[DataFile]:
    """Return an entry for each file that this one stands for. Only a name of matches may fit several."""
    found = _find_by_name(manifest, file) if file.role == "matches" and _is_known_by_name(file) else []
    return [replace(file, name=path.name, path=str(path)) for path in found] if len(found) > 1 else [file]


def _is_known_by_name(file: DataFile) -> bool:
    return not (file.path or file.sha256 or file.url or file.simulated)


def _find_by_name(manifest: Manifest, file: DataFile) -> list[Path]:
    """Return the different files that have the entry's name, and that are its run's own if it has a run."""
    folders = manifest.search_folders + [mirror / manifest.name for mirror in mirrors()]
    template = manifest.name_template(file) if file.run else file.name
    if file.role == "spectra" and not {"*", "?"} & set(template):
        found = spectra_named(file.name, list(files_named(f"{run_stem(file.name)}*", folders)))
    else:
        found = list(files_named(file.name, folders))
        if file.run:
            found = files_of_run(template, file.run, manifest.every_run, found)
        if template.endswith("*") and file.role == "spectra":  # spectra and search output often share the run's name
            found = in_best_format(found)
        elif template.endswith("*") and file.role == "matches":
            found = [path for path in found if not is_spectra(path.name)]
        if file.role == "spectra":
            found = [path for path in found if run_stem(path.name).casefold() == (file.run or "").casefold()] or found
    return _without_copies([path for path in found if path.is_file()])


def _without_copies(paths: list[Path]) -> list[Path]:
    """Keep one of the files that have the same name and content, and leave out x.gz where there is x."""
    by_name: dict[str, dict[str, Path]] = defaultdict(dict)
    for path in paths:
        by_name[path.name][str(path)] = path
    kept = (own for name, own in by_name.items() if not (name.endswith(".gz") and name[:-3] in by_name))
    return [own[copies[0]] for own in kept for copies in copies_among(own)]


def missing(manifest: Manifest) -> list[DataFile]:
    """Return the files that the dataset needs and this machine lacks. A simulation makes its own."""
    needed = [] if manifest.simulate else [file for file in manifest.files() if not file.optional]
    return [file for file in needed if find(manifest, file) is None]


def obstacle(manifest: Manifest, lacking: list[DataFile]) -> Note | None:
    """Say why the dataset cannot be had, if that is known without asking a server for the `lacking` files."""
    if absent := [file for file in lacking if file.path]:
        problem = f"there is no file {listing((file.path for file in absent), 3)}{_of_runs(absent)}"
        return Note(None, problem, _remedy_for_path(manifest, absent[0].path or ""))
    if unreadable := [file.name for file in lacking if file.role == "spectra" and UNREADABLE.search(file.name)]:
        return Note(
            None,
            f"{listing(unreadable, 3)} cannot be read, since spectra must be Thermo RAW, mzML or mzXML files",
            f"unpack them, or convert them to mzML with msconvert, and put those files in {SUPPLIED / manifest.name}/",
        )
    if without_address := [file for file in lacking if not file.url]:
        remedy = f"put the files in {SUPPLIED / manifest.name}/"
        if manifest.parts and manifest.supplied_parts is None:
            any_part = f"it can run on the files of any of {listing(_lacking_by_part(manifest))}"
            remedy += f" ({unfinished_parts(manifest) or any_part})"
        names = listing((file.name for file in without_address), 3)
        problem = f"no public address is known for {names}{_of_runs(without_address)}"
        return Note(None, problem, f"{remedy}, or give their url in {manifest.path.name}")
    if not manifest.simulate and (doubt := _ambiguous_name(manifest) or _shared_spectra(manifest)):
        return doubt
    return offline_note(lacking, manifest.search_folders) if lacking and offline() else None


def _of_runs(files: list[DataFile]) -> str:
    runs = dict.fromkeys(file.run for file in files if file.run)
    if len(runs) > 1:
        return f", which the runs {listing(runs, 3)} need"
    return f", which run {listing(runs)} needs" if runs else ""


def _remedy_for_path(manifest: Manifest, path: str) -> str:
    remedy = f"correct the path in {manifest.path}, which starts from that file's folder"
    if os.path.exists(path):  # it was written from the working folder
        return f"{remedy}: write {os.path.relpath(path, manifest.path.parent)!r}"
    return remedy


def _ambiguous_name(manifest: Manifest) -> Note | None:
    """Say if a name fits several files, since the first of them need not be the one that was meant."""
    for file in manifest.files():
        found = _find_by_name(manifest, file) if _is_known_by_name(file) else []
        names = sorted(path.name for path in found)
        has_namesakes = len(set(names)) < len(names)
        if has_namesakes or (len(names) > 1 and file.role != "matches"):
            fitting = " and ".join(map(str, found)) if has_namesakes else listing(names)
            problem = f"{file.name!r} in {manifest.path.name} fits {fitting}"
            return Note(None, problem, "keep one, or join them in one")
    return None


def _shared_spectra(manifest: Manifest) -> Note | None:
    """Say if two runs have the same spectra, as far as that shows before anything is downloaded."""
    by_source = defaultdict(list)
    for run, file in manifest.spectra.items():
        for source in filter(None, (file.is_downloaded and file.url, file.sha256 and file.sha256.lower())):
            by_source[source].append(run)
    if runs := next((runs for runs in by_source.values() if len(runs) > 1), None):
        return same_spectra(runs, [manifest.spectra[run].name for run in runs])
    return shared_spectra({run: path for run, file in manifest.spectra.items() if (path := find(manifest, file))})


def supplied_part(manifest: Manifest) -> Manifest:
    """Return the manifest of those `parts` whose spectra are all here, if some parts' are and others' are not."""
    lacking = _lacking_by_part(manifest)
    whole = [part for part, names in lacking.items() if not names]
    return manifest.with_only(whole) if 0 < len(whole) < len(lacking) else manifest


def unfinished_parts(manifest: Manifest) -> str | None:
    """Say what is lacking of the parts that have some of their files. A single misnamed file costs a whole part."""
    manifest = replace(manifest, supplied_parts=None)
    begun = [
        f"the runs of {part!r} are not used until {listing(names, 3)} can be found too"
        for part, names in _lacking_by_part(manifest).items()
        if 0 < len(names) < (manifest.sheet.table[manifest.parts] == part).sum()
    ]
    return "; ".join(begun) or None


def _lacking_by_part(manifest: Manifest) -> dict[str, list[str]]:
    if not manifest.parts:
        return {}
    lacking = {file.run: file.name for file in missing(manifest) if file.run and not file.url}
    parts = manifest.sheet.table.groupby(manifest.parts, sort=False)["run"]
    return {str(part): [lacking[run] for run in runs if run in lacking] for part, runs in parts}
