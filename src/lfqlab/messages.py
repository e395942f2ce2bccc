"""What the library tells its user: warnings, collected so that a report can repeat them, and progress."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
PATIENCE = 2.0  # seconds before progress is shown


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self.lines:
            self.lines.append(record.getMessage())


@contextmanager
def collected() -> Iterator[list[str]]:
    collector, log = _Collector(), logging.getLogger("lfqlab")
    log.addHandler(collector)
    try:
        yield collector.lines
    finally:
        log.removeHandler(collector)


def progress(steps: Iterable[T], name: str, **options: Any) -> Iterable[T]:
    """The steps, with a bar on a terminal once they have taken a while."""
    from tqdm import tqdm  # which takes a while itself to import

    return tqdm(steps, name, delay=PATIENCE, leave=False, disable=None, **options)
