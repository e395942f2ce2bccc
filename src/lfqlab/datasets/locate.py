"""Where a dataset's files are: the cache, then a mirror, then their address."""

import fnmatch
import os
import shutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lfqlab.datasets.manifest import Manifest
from lfqlab.messages.errors import InputError, listing
from lfqlab.tables.files import atomic, sha256

Entry = dict[str, Any]
SUPPLIED = Path("resources")  # files that have no address go in a folder of their dataset's name here


def offline() -> bool:
    return os.environ.get("LFQLAB_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def cache_path(entry: Entry) -> Path:
    folder = Path(os.environ.get("LFQLAB_CACHE") or SUPPLIED / "cache")
    return folder / entry["sha256"].lower()[:16] / Path(entry["name"]).name


def simulated_folder(manifest: Manifest) -> Path:
    return Path("results") / "runs" / manifest.name / "simulated"


def _mirrors() -> list[Path]:
    return [Path(folder) for folder in os.environ.get("LFQLAB_MIRROR", "").split(os.pathsep) if folder]


@cache
def _contents(folder: Path) -> list[Path]:
    return sorted(Path(parent) / name for parent, _, names in os.walk(folder) for name in names)


def _named(folders: list[Path], pattern: str) -> Iterator[Path]:
    pattern = pattern.lower().replace("[", "[[]")
    return (
        path
        for folder in folders
        for path in _contents(folder.absolute())
        if fnmatch.fnmatch(path.name.lower(), pattern)
    )


def find(manifest: Manifest, entry: Entry) -> Path | None:
    """The file, if it is on this machine. With a checksum in the manifest, only a copy that has it will do."""
    if "simulate" in manifest.content:
        return simulated_folder(manifest) / entry["name"]
    if "path" in entry:
        path = manifest.beside(entry["path"])
        return path if path.exists() else None
    supplied = [SUPPLIED / manifest.name, *map(manifest.beside, manifest.content.get("folders", []))]
    if "sha256" not in entry:
        return next(_named(supplied + [mirror / manifest.name for mirror in _mirrors()], entry["name"]), None)
    cached = cache_path(entry)
    if cached.is_file() and sha256(cached) == entry["sha256"].lower():
        return cached
    return next(
        (path for path in _named(_mirrors() + supplied, entry["name"]) if sha256(path) == entry["sha256"].lower()), None
    )


def missing(manifest: Manifest) -> list[Entry]:
    """The files that the dataset needs and this machine lacks."""
    return [entry for entry in manifest.files() if not entry.get("optional") and find(manifest, entry) is None]


def obstacle(manifest: Manifest, lacking: list[Entry]) -> str | None:
    """Why these files cannot even be asked for, with the remedy. None if they can be downloaded."""
    if absent := [entry["path"] for entry in lacking if "path" in entry]:
        return f"there is no file {listing(absent, 3)}; correct the path in {manifest.path}"
    if private := [entry["name"] for entry in lacking if "url" not in entry]:
        return (
            f"no public address is known for {listing(private, 3)}; "
            f"put the files in {SUPPLIED / manifest.name}/, or give their url and sha256 in {manifest.path.name}"
        )
    if lacking and offline():
        names = [entry["name"] for entry in lacking]
        wrong = [path for name in names for path in _named([*_mirrors(), SUPPLIED / manifest.name], name)]
        aside = f" ({listing(wrong, 1)} has another checksum)" if wrong else ""
        return (
            f"LFQLAB_OFFLINE forbids downloading {listing(names, 2)}{aside}; "
            "unset it, or put the files in a folder named in LFQLAB_MIRROR"
        )
    return None


def fetch(manifest: Manifest, entry: Entry) -> Path:
    """The file's path, after downloading it or copying it from a mirror into the cache if need be."""
    path = find(manifest, entry)
    if "path" in entry and path and "sha256" in entry and sha256(path) != entry["sha256"].lower():
        raise InputError(f"{path}: its SHA-256 is not the one in {manifest.path}; restore the file or update the sum")
    if path is None and (reason := obstacle(manifest, [entry])):
        raise InputError(f"{manifest.name}: {reason}")
    if path and ("sha256" not in entry or "path" in entry):
        return path
    cached = cache_path(entry)
    if path is None:
        from lfqlab.datasets.download import download  # requests is slow to import

        download(entry["url"], entry["sha256"], cached)
    elif path != cached:
        with atomic(cached) as scratch:
            shutil.copyfile(path, scratch)
    return cached


def try_downloads(manifest: Manifest) -> str:
    """Fetch what is missing. Returns the reason for a failure, with the remedy, or nothing."""
    try:
        for entry in missing(manifest):
            fetch(manifest, entry)
    except InputError as error:
        return f"{error}; run again when it can be reached, or put the file in a folder named in LFQLAB_MIRROR"
    return ""
