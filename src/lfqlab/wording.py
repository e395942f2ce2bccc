"""How notes and errors become English: for the command line, and for the workflow and its reports."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from lfqlab.messages import Note, Place, Setting, Within, Wording, pieces, worded

ERROR_PREFIX = "lfqlab: error: "
WARNING_PREFIX = "lfqlab: warning: "
MOST_PLACES = 4  # one line names at most this many places or pipelines, and counts the rest

# These flags are named differently from their Python arguments.
FLAGS = {
    "blocks": "--ignore-blocks",
    "transferred": "--no-transfers",
    "covariates": "--covariate",
    "contrasts": "--contrast",
    "options": "--option",
}

# Where the workflow takes each setting, and its key there.
UNDER_THE_FILE = "under the file, in the manifest"
IN_THE_MANIFEST = "in the manifest"
IN_THE_PIPELINE = "under the pipeline, in config/config.yaml"
KEYS = {
    **{name: (name, UNDER_THE_FILE) for name in ("scale", "measure", "intensity", "format", "columns")},
    "r_object": ("object", UNDER_THE_FILE),
    "fasta": ("role: fasta", UNDER_THE_FILE),
    **{name: (name, IN_THE_MANIFEST) for name in ("block", "covariates", "control", "contrasts", "omnibus")},
    **{name: (name, IN_THE_MANIFEST) for name in ("samples", "keep_contaminants", "joint", "slope")},
    "case": ("contrasts", IN_THE_MANIFEST),
    "run": ("run_column", IN_THE_MANIFEST),
    "condition": ("condition_column", IN_THE_MANIFEST),
    "shared": ("shared_peptides", IN_THE_MANIFEST),
    **{name: (f"search.{name}", IN_THE_MANIFEST) for name in ("protein_fdr", "decoy_tag", "min_probability")},
    **dict.fromkeys(("id_fdr", "fdr"), ("search.fdr", IN_THE_MANIFEST)),
    **{name: (f"quantify.{name}", IN_THE_MANIFEST) for name in ("baseline", "smooth")},
    "method": ("test", IN_THE_PIPELINE),
    "min_fold": ("options.min_fold", IN_THE_PIPELINE),
}
LIST_KEYS = ("block", "covariates")  # their value is shown as a list, so that it is plain how to name several


def as_flag(setting: Setting) -> str:
    """Word a setting for the command line, so that it can be pasted into a shell."""
    flag, value = FLAGS.get(setting.name, f"--{setting.name.replace('_', '-')}"), setting.value
    if value is None or isinstance(value, bool):
        return flag
    if isinstance(value, Mapping):
        value = [f"{name}={entry}" for name, entry in value.items()]
    words = [shlex.quote(str(one)) for one in (value if isinstance(value, list | tuple) else [value])]
    return " ".join(f"{flag}={word}" if word.startswith("-") else f"{flag} {word}" for word in words)


def as_key(setting: Setting) -> str:
    """Word a setting for a manifest or the configuration."""
    key, value = _key_of(setting)[0], setting.value
    if isinstance(value, Mapping):
        value = "{" + ", ".join(f"{name}: {entry!r}" for name, entry in value.items()) + "}"
    elif isinstance(value, bool):
        value = str(value).lower()
    elif isinstance(value, str) and key in LIST_KEYS:
        value = [value]
    return f"`{key}`" if value is None else f"`{key}: {value}`"


def _key_of(setting: Setting) -> tuple[str, str]:
    """Return a setting's key in the workflow, and the words that say where that key is written."""
    return KEYS.get(setting.name, (setting.name, IN_THE_PIPELINE))


def for_the_command_line(note: Note) -> str:
    return note.sentence(as_flag)


def for_the_workflow(note: Note) -> str:
    """Word a note with keys for its settings, and say where those keys are written."""
    settings = [piece for piece in pieces([note.problem, note.remedy]) if isinstance(piece, Setting)]
    locations = dict.fromkeys(_key_of(setting)[1] for setting in settings)
    return note.sentence(as_key) + (f" ({'; '.join(locations)})" if locations else "")


def gravest_first(notes: Iterable[Note], by_topic: bool = True) -> list[Note]:
    """Sort notes by weight, and merge like ones into one that names all their places.

    Notes are alike if they differ only in their place. With `by_topic`, so are those that share a topic: the first
    is then shown, with a count of the others.
    """
    alike: dict[tuple[object, ...], list[Note]] = {}
    for note in notes:
        subject = note.topic if by_topic and note.topic else worded([note.problem, "; ", note.remedy])
        alike.setdefault((note.weight, subject), []).append(note)
    return sorted(map(_merged, alike.values()), key=lambda note: note.gravity, reverse=True)


def _merged(notes: Sequence[Note]) -> Note:
    """Return the first note, with the places of all that have its problem, and a count of those that do not."""
    first = notes[0]
    same = [note for note in notes if worded(note.problem) == worded(first.problem)]
    others = {(str(note.place), worded(note.problem)) for note in notes if note not in same}
    places = list(dict.fromkeys(str(by_file_name(note.place)) for note in same if note.place is not None))
    named = ", ".join(places[:MOST_PLACES])
    if len(places) > MOST_PLACES:
        named += f" and {len(places) - MOST_PLACES} more"
    problem = [first.problem, f" (and {len(others)} more like this)"] if others else first.problem
    return replace(first, place=named or None, problem=problem)


def by_file_name(place: Place) -> Place:
    """Leave out a file's folder, which is often one of the workflow's own."""
    if isinstance(place, Within):
        return Within(str(by_file_name(place.file)), place.part)
    return place.name if isinstance(place, Path) else place


def with_settings(settings: Iterable[Setting], wording: Wording = as_flag) -> str:
    """Word several settings in a row, as the rest of a command."""
    return " ".join(map(wording, settings))
