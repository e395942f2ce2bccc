"""A file with an address comes from the cache, then from a mirror, and then from its address."""

import fnmatch
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from lfqlab.datasets.checksums import RECORD, record_sha256
from lfqlab.datasets.files import DataFile
from lfqlab.messages import InputError, Note, listing, transcript
from lfqlab.tables.files import LARGEST_TO_READ, atomic, change_mark, fingerprint, sha256, write_text

SUPPLIED = Path("resources")  # files that have no address go in a folder of their dataset's name here
DIGITS_IN_PATH = 16  # of a checksum
LARGEST_TO_VERIFY_EARLY = 50_000_000  # bytes; a larger file is verified by its job, and not to plan a run


def offline() -> bool:
    return os.environ.get("LFQLAB_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def mirrors() -> list[Path]:
    return [Path(folder) for folder in os.environ.get("LFQLAB_MIRROR", "").split(os.pathsep) if folder]


def short_checksum(file: DataFile) -> str:
    """Return the file's folder under results/downloads/: from the manifest's checksum, or else from its address."""
    return (file.sha256 or fingerprint(file.url, DIGITS_IN_PATH)).lower()[:DIGITS_IN_PATH]


def cache_folder() -> Path:
    return Path(os.environ.get("LFQLAB_CACHE") or SUPPLIED / "cache")


def cache_path(file: DataFile, checksum: str) -> Path:
    return cache_folder() / checksum[:DIGITS_IN_PATH] / Path(file.name).name


def link_path(file: DataFile) -> Path:
    """Return where the rule `download` links to the file in the cache."""
    return Path("results/downloads", short_checksum(file), file.name)


def link_to(cached: Path, link: Path) -> None:
    if not (link.is_symlink() and link.readlink() == cached.absolute()):  # a new link would rerun every later job
        with atomic(link) as scratch:
            scratch.symlink_to(cached.absolute())


def links_to_another(file: DataFile) -> bool:
    """Return whether the file's recorded checksum was changed or deleted after its link was made."""
    if not file.is_downloaded or file.sha256 or not link_path(file).is_symlink():
        return False
    return link_path(file).readlink().parent.name != (file.expected_sha256 or "")[:DIGITS_IN_PATH]


def _memo(path: Path) -> Path:
    return cache_folder() / "checksums" / fingerprint((str(path.resolve()), change_mark(path)), digits=32)


def remembered_sha256(path: Path) -> str:
    """Return the file's SHA-256. It is kept in the cache, so that an unchanged file is not read again."""
    if path.stat().st_size <= LARGEST_TO_READ:
        return sha256(path)
    memo = _memo(path)
    if memo.is_file():
        return memo.read_text(encoding="utf-8")
    checksum = sha256(path)
    with suppress(InputError):  # a cache that is shared may be read-only
        write_text(checksum, memo)
    return checksum


@cache
def _contents(folder: Path) -> list[Path]:
    return sorted(Path(parent) / name for parent, _, names in os.walk(folder) for name in names)


def files_named(pattern: str, folders: Sequence[Path]) -> Iterator[Path]:
    """Yield the files under these folders, at any depth, whose names fit the pattern in any letter case."""
    pattern = pattern.lower().replace("[", "[[]")
    paths = (path for folder in folders for path in _contents(folder.absolute()))
    return (path for path in paths if fnmatch.fnmatch(path.name.lower(), pattern))


def verified_copy(file: DataFile, folders: Sequence[Path]) -> Path | None:
    """Return a copy of the file that has its checksum, in the cache, a mirror or one of these folders.

    Until a checksum is known only the name tells, so a copy must then be the only one, and in these folders.
    """
    if not (checksum := file.expected_sha256):
        copies = {path.resolve() for path in files_named(file.name, folders) if path.is_file()}
        return copies.pop() if len(copies) == 1 else None
    return next((path for path in _candidates(file, checksum, folders) if remembered_sha256(path) == checksum), None)


def likely_copy(file: DataFile, folders: Sequence[Path]) -> Path | None:
    """Return a copy as `verified_copy` does, but take a large one on trust if it is the cache's, or the only one."""
    if checksum := file.expected_sha256:
        copies = list(_candidates(file, checksum, folders))
        is_clear = len({path.resolve() for path in copies}) == 1 or cache_path(file, checksum) in copies
        if is_clear and copies[0].stat().st_size > LARGEST_TO_VERIFY_EARLY and not _memo(copies[0]).is_file():
            return copies[0]
    return verified_copy(file, folders)


def _candidates(file: DataFile, checksum: str, folders: Sequence[Path]) -> Iterator[Path]:
    return filter(Path.is_file, [cache_path(file, checksum), *files_named(file.name, [*mirrors(), *folders])])


def offline_note(files: Sequence[DataFile], folders: Sequence[Path]) -> Note:
    """Say that these files are not at hand and may not be downloaded, and name any copy with another checksum."""
    names = [file.name for file in files]
    wrong = [path for file in files if file.expected_sha256 for path in files_named(file.name, [*mirrors(), *folders])]
    aside = f" ({listing(wrong, 1)} has another checksum)" if wrong else ""
    problem = f"LFQLAB_OFFLINE forbids downloading {listing(dict.fromkeys(names), 2)}{aside}"
    return Note(None, problem, f"unset it, or put the files in {place_for_copies(files)}")


def place_for_copies(files: Sequence[DataFile]) -> str:
    """Say where the user may put these files by hand."""
    if all(file.expected_sha256 for file in files):
        return "a folder named in LFQLAB_MIRROR"
    return f"a folder of the dataset's name in {SUPPLIED}/"


def fetch(file: DataFile, folders: Sequence[Path] = ()) -> Path:
    """Return the file's place in the cache, after copying or downloading it there if need be.

    If no checksum is known for it, the one that it turns out to have is recorded.
    """
    from lfqlab.datasets.partial import partial_folder  # its locks are Unix's, and only the workflow needs them

    if cached := _intact_in_cache(file):
        return cached
    url = file.url or ""
    with partial_folder(cache_folder(), url) as partial:
        if cached := _intact_in_cache(file):  # another process has fetched it meanwhile
            return cached
        expected, copy = file.expected_sha256, verified_copy(file, folders)
        if copy:
            whole, checksum = Path(shutil.copyfile(copy, partial / "copy")), remembered_sha256(copy)
        elif offline():
            raise InputError.of(offline_note([file], folders))
        else:
            from lfqlab.datasets.download import download_into  # requests is slow to import

            whole, checksum = download_into(partial, file)
        cached = cache_path(file, checksum)
        cached.parent.mkdir(exist_ok=True)
        whole.replace(cached)
        if not expected:
            record_sha256(url, checksum)
            transcript.info("%s: its SHA-256, %s, is now recorded in %s", copy or url, checksum, RECORD)
    remembered_sha256(cached)  # so that planning the next run need not read it
    return cached


def _intact_in_cache(file: DataFile) -> Path | None:
    checksum = file.expected_sha256
    path = cache_path(file, checksum) if checksum else None
    return path if path and path.is_file() and remembered_sha256(path) == checksum else None
