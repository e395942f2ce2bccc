"""The error for bad input, and the wording that messages share."""

import difflib
from collections.abc import Iterable, Mapping
from typing import TypeVar

T = TypeVar("T")
ERROR_PREFIX = "lfqlab: error: "
CHECK_PREFIX = "lfqlab: check: "  # of a job's warning that the terminal repeats when the run ends
NOTE_PREFIX = "lfqlab: note: "  # likewise, but only for a dataset that is the user's own or was asked for by name
UNTESTED_PREFIX = "lfqlab: not tested: "  # repeated too, unless a report is made, which lists these itself


class InputError(ValueError):
    """Something that the user can mend. The message is one line: the file, the place and the remedy."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.splitlines()))


class NotApplicable(InputError):
    """The data lack something that a method needs. A study says so and goes on."""


def listing(names: Iterable[object], most: int = 8) -> str:
    """Quoted names for a message, cut short after `most`."""
    quoted = [repr(str(name)[:80]) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def nearest(name: str, candidates: Iterable[str]) -> str:
    """A hint such as " (nearest: 'x')", or nothing when no candidate is close."""
    close = difflib.get_close_matches(name, list(candidates), n=1, cutoff=0.5)
    return f" (nearest: {close[0]!r})" if close else ""


def choose(options: Mapping[str, T], name: str, kind: str) -> T:
    """The entry of a registry, or an error that lists the entries."""
    if name not in options:
        raise InputError(f"unknown {kind} {name!r}{nearest(name, options)}; choose from {', '.join(options)}")
    return options[name]
