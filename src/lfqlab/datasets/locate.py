"""Which of a dataset's files are on this machine, and whether the others can be had."""

from pathlib import Path

from lfqlab.datasets.cache import SUPPLIED, Entry, files_named, mirrors, offline, true_copy, why_offline
from lfqlab.datasets.manifest import Manifest
from lfqlab.messages.errors import listing


def find(manifest: Manifest, entry: Entry) -> Path | None:
    """The file, if it is on this machine. With a checksum in the manifest, only a copy that has it will do."""
    if "path" in entry:
        path = manifest.beside(entry["path"])
        return path if path.exists() else None
    if "sha256" in entry:
        return true_copy(entry, manifest.folders)
    return next(files_named(entry["name"], manifest.folders + [mirror / manifest.name for mirror in mirrors()]), None)


def missing(manifest: Manifest) -> list[Entry]:
    """The files that the dataset needs and this machine lacks. A simulation makes its own."""
    needed = [] if "simulate" in manifest.content else [one for one in manifest.files() if not one.get("optional")]
    return [entry for entry in needed if find(manifest, entry) is None]


def obstacle(manifest: Manifest, lacking: list[Entry]) -> str | None:
    """Why these files cannot even be asked for, with the remedy. None if they may be downloaded."""
    if absent := [entry["path"] for entry in lacking if "path" in entry]:
        return f"there is no file {listing(absent, 3)}; correct the path in {manifest.path}"
    if private := [entry["name"] for entry in lacking if "url" not in entry]:
        return (
            f"no public address is known for {listing(private, 3)}; "
            f"put the files in {SUPPLIED / manifest.name}/, or give their url and sha256 in {manifest.path.name}"
        )
    return why_offline(lacking, manifest.folders) if lacking and offline() else None
