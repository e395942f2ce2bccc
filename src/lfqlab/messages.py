"""What lfqlab tells its user: notes, and the error for bad input.

Both are data: a place, a problem, and a remedy that may name a `Setting`. They become a sentence only when they are
shown. The command line then writes a setting as a flag, the workflow as a key of a YAML file, and Python as an
argument. wording.py has the first two. Code that needs a part of a message reads that field, and never the sentence.

A note is given with `warn`, `notice` or `inform`. It goes to the logger `lfqlab`, and `collecting` gathers it there.
"""

import difflib
import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

T = TypeVar("T")
PROGRESS_DELAY = 2.0  # seconds before progress is shown

log = logging.getLogger("lfqlab")
# This logger takes text that is not a note, such as a program's output. Its `debug` level reaches only a job's log.
transcript = logging.getLogger("lfqlab.transcript")


@dataclass(frozen=True)
class Setting:
    """Something that the user can set, under the name of its Python argument, with a value to try if there is one."""

    name: str
    value: Any = None


# Text, or pieces that are joined as they stand, as in ["give ", Setting("method", "t"), ", which fits both"].
Phrase = str | Setting | Sequence["Phrase"]
Wording = Callable[[Setting], str]  # writes a setting as an argument, a flag or a key


def as_argument(setting: Setting) -> str:
    """Word a setting for someone who calls lfqlab from Python."""
    return f"`{setting.name}`" if setting.value is None else f"`{setting.name}={setting.value!r}`"


def pieces(phrase: Phrase) -> list[str | Setting]:
    """Return the texts and settings of a phrase, in order."""
    if isinstance(phrase, str | Setting):
        return [phrase] if phrase else []
    return [piece for part in phrase for piece in pieces(part)]


def joined(separator: str, phrases: Iterable[Phrase]) -> Phrase:
    """Join phrases as `str.join` joins texts."""
    return [piece for phrase in phrases for piece in (separator, phrase)][1:]


def worded(phrase: Phrase, wording: Wording = as_argument) -> str:
    """Return a phrase as text, with each of its settings written by `wording`."""
    return "".join(piece if isinstance(piece, str) else wording(piece) for piece in pieces(phrase))


class Within(NamedTuple):
    """A place inside a file, such as "line 3, column 'Area'" or "key files"."""

    file: str | Path
    part: str

    def __str__(self) -> str:
        return f"{self.file}, {self.part}"


Place = str | Path | Within | None  # None is the analysis as a whole


class Weight(IntEnum):
    """How much a note matters."""

    INFORMATION = 1  # what was understood or chosen
    NOTICE = 2  # something was left out or not used, as it should be
    WARNING = 3  # the results may mislead, unless the user looks into it
    FAILURE = 4  # a result could not be made


@dataclass(frozen=True)
class Note:
    """Something that the user should know: where it arose, what happened, and what they can do about it."""

    place: Place
    problem: Phrase
    remedy: Phrase = ""
    weight: Weight = Weight.WARNING
    topic: str | None = None  # shared by notes that say one thing with other names or numbers, such as one for each run
    is_grave: bool = False  # a warning that puts every result in doubt, and so must not be lost among the others

    @property
    def gravity(self) -> tuple[Weight, bool]:
        """What notes are sorted by."""
        return self.weight, self.is_grave

    def sentence(self, wording: Wording = as_argument) -> str:
        """Return the note as one line: "place: problem; remedy"."""
        place = "" if self.place is None else f"{self.place}: "
        remedy = f"; {worded(self.remedy, wording)}" if self.remedy else ""
        return " ".join(f"{place}{worded(self.problem, wording)}{remedy}".splitlines())

    def __str__(self) -> str:
        return self.sentence()

    def to_json(self) -> dict[str, Any]:
        """Return the note as plain values, from which `from_json` makes it again."""
        file, part = self.place if isinstance(self.place, Within) else (self.place, None)
        place = {"file" if isinstance(file, Path) else "name": file and str(file), "part": part}
        phrases = {"problem": _phrase_to_json(self.problem), "remedy": _phrase_to_json(self.remedy)}
        rank = {"weight": self.weight.name.lower(), "is_grave": self.is_grave}
        return {"place": place, **phrases, **rank, "topic": self.topic}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Note":
        place = stored["place"]
        file = Path(place["file"]) if "file" in place else place["name"]
        return cls(
            place=Within(file, place["part"]) if place["part"] else file,
            problem=_phrase_from_json(stored["problem"]),
            remedy=_phrase_from_json(stored["remedy"]),
            weight=Weight[stored["weight"].upper()],
            topic=stored["topic"],
            is_grave=stored.get("is_grave", False),
        )


def _phrase_to_json(phrase: Phrase) -> list[Any]:
    return [piece if isinstance(piece, str) else vars(piece) for piece in pieces(phrase)]


def _phrase_from_json(stored: Sequence[Any]) -> Phrase:
    return [piece if isinstance(piece, str) else Setting(**piece) for piece in stored]


class InputError(ValueError):
    """Bad input, which the user can mend.

    Parameters
    ----------
    problem : str or list of str and Setting
        What is wrong.
    place : str, Path or Within, optional
        The file, or the place in it.
    remedy : str or list of str and Setting, optional
        What to do about it.

    These are also the error's attributes. `str(error)` joins them into one line.
    """

    def __init__(self, problem: Phrase, *, place: Place = None, remedy: Phrase = "") -> None:
        self.problem, self.place, self.remedy = problem, place, remedy
        super().__init__(str(self.note))

    @property
    def note(self) -> Note:
        return Note(self.place, self.problem, self.remedy, Weight.FAILURE)

    @classmethod
    def of(cls, note: Note) -> Self:
        return cls(note.problem, place=note.place, remedy=note.remedy)

    def at(self, place: Place) -> "InputError":
        """Return the error with this place, unless it already names one."""
        if self.place is not None:
            return self
        kind = NotApplicable if isinstance(self, NotApplicable) else InputError
        return kind(self.problem, place=place, remedy=self.remedy)


class NotApplicable(InputError):
    """The data lack something that a method needs. The workflow reports this and goes on with the other analyses."""


def tell(note: Note) -> None:
    """Log a note: at the level INFO if it is only information, and otherwise at WARNING."""
    log.log(logging.INFO if note.weight is Weight.INFORMATION else logging.WARNING, note)


def warn(
    problem: Phrase, *, place: Place = None, remedy: Phrase = "", topic: str | None = None, is_grave: bool = False
) -> None:
    """Tell the user that the results may mislead."""
    tell(Note(place, problem, remedy, Weight.WARNING, topic, is_grave))


def notice(problem: Phrase, *, place: Place = None, remedy: Phrase = "", topic: str | None = None) -> None:
    """Tell the user that something was left out or not used."""
    tell(Note(place, problem, remedy, Weight.NOTICE, topic))


def inform(problem: Phrase, *, place: Place = None, remedy: Phrase = "", topic: str | None = None) -> None:
    """Tell the user what was understood or chosen."""
    tell(Note(place, problem, remedy, Weight.INFORMATION, topic))


def note_in(record: logging.LogRecord) -> Note:
    """Return the note in a log record. Plain text, which a test from another package may log, is made a note."""
    if isinstance(record.msg, Note):
        return record.msg
    return Note(
        None, record.getMessage(), weight=Weight.WARNING if record.levelno > logging.INFO else Weight.INFORMATION
    )


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.INFO)
        self.notes: list[Note] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != transcript.name and (note := note_in(record)) not in self.notes:
            self.notes.append(note)


@contextmanager
def collecting() -> Iterator[list[Note]]:
    """Gather the notes that are given inside the block, each once. They still reach the user as usual."""
    collector = _Collector()
    log.addHandler(collector)
    try:
        yield collector.notes
    finally:
        log.removeHandler(collector)


@contextmanager
def quiet() -> Iterator[None]:
    """Drop the notes of the block, for work that the user did not ask about."""
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


@contextmanager
def about(place: Place) -> Iterator[None]:
    """Give this place, such as a contrast's name, to the notes of the block that name none."""

    def add_place(record: logging.LogRecord) -> bool:
        if isinstance(record.msg, Note) and record.msg.place is None:
            record.msg = replace(record.msg, place=place)
        return True

    log.addFilter(add_place)
    try:
        yield
    finally:
        log.removeFilter(add_place)


def progress(steps: Iterable[T], name: str, **options: Any) -> Iterable[T]:
    """Yield the steps, with a bar on a terminal once they have taken a while."""
    from tqdm import tqdm  # which takes a while itself to import

    return tqdm(steps, name, delay=PROGRESS_DELAY, leave=False, disable=None, **options)


def listing(names: Iterable[object], most: int = 8) -> str:
    """Quote names for a message, and cut the list short after `most` of them."""
    quoted = [repr(str(name)[:80]) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def in_series(parts: Iterable[str], last: str = "and") -> str:
    """Join words as a sentence does, such as "a, b and c"."""
    words = list(parts)
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, such as "1 run" or "1,200 runs"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def nearest(name: str, candidates: Iterable[str]) -> str:
    """Return a hint such as " (nearest: 'x')", or nothing when no candidate is close."""
    close = difflib.get_close_matches(name, list(candidates), n=1, cutoff=0.5)
    return f" (nearest: {close[0]!r})" if close else ""


def choose(options: Mapping[str, T], name: str, kind: str, place: Place = None) -> T:
    """Return the entry of a registry, or raise an error that lists its entries."""
    if name not in options:
        problem = f"unknown {kind} {name!r}{nearest(name, options)}"
        raise InputError(problem, place=place, remedy=f"choose from {', '.join(options)}")
    return options[name]
