"""What the library tells its user: warnings, collected so that a report can repeat them, and progress."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
PATIENCE = 2.0  # seconds before progress is shown


class _Collector(logging.Handler):
    def __init__(self, level: int) -> None:
        super().__init__(level)
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self.lines:
            self.lines.append(record.getMessage())


@contextmanager
def collect_messages(level: int = logging.WARNING) -> Iterator[list[str]]:
    collector, log = _Collector(level), logging.getLogger("lfqlab")
    log.addHandler(collector)
    try:
        yield collector.lines
    finally:
        log.removeHandler(collector)


def progress(steps: Iterable[T], name: str, **options: Any) -> Iterable[T]:
    """The steps, with a bar on a terminal once they have taken a while."""
    from tqdm import tqdm  # which takes a while itself to import

    return tqdm(steps, name, delay=PATIENCE, leave=False, disable=None, **options)


@contextmanager
def quiet() -> Iterator[None]:
    """Without the library's messages, for work that the user did not ask about."""
    log = logging.getLogger("lfqlab")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


@contextmanager
def about(subject: str | None) -> Iterator[None]:
    """The tests' messages start with the subject, such as the contrast that they are of."""

    def add_subject(record: logging.LogRecord) -> bool:
        record.msg, record.args = f"{subject}: {record.getMessage()}", ()
        return True

    names = [name for name in logging.root.manager.loggerDict if subject and name.startswith("lfqlab.stats.")]
    for name in names:
        logging.getLogger(name).addFilter(add_subject)
    try:
        yield
    finally:
        for name in names:
            logging.getLogger(name).removeFilter(add_subject)


class Once(logging.Filter):
    """Lets each message through the first time alone."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.getMessage() not in self.said
        self.said.add(record.getMessage())
        return is_new
