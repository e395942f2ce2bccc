"""Headers of two rows, as spreadsheets, pandas and some programs write them."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import replace

import pandas as pd

from lfqlab.readers.text.cells import MISSING, looks_numeric
from lfqlab.readers.text.rows import HEADER_WORDS, key
from lfqlab.readers.text.table import Chunks, Table

log = logging.getLogger(__name__)

FEWEST_LABELS = 2
NAMES_GROUPS = ("group", "groups", "condition", "class", "label", "treatment")
INFINITE = ("inf", "-inf", "infinity", "-infinity")


def with_one_header(table: Table, runs: Collection[str] = ()) -> Table:
    table = _with_two_rows_as_one(table, runs)
    first = table.preview[0] if len(table.preview) > 1 else [""]
    if key(first[0]) in HEADER_WORDS and not any(first[1:]):  # pandas gives the name of its index a row
        return replace(_without_first_row(table), header=[first[0], *table.header[1:]])
    return table


def _with_two_rows_as_one(table: Table, runs: Collection[str]) -> Table:
    if _starts_with_labels(table):
        return _with_header_from(table.header, table.preview[0], _without_first_row(table), runs)
    if table.above and not _are_distinct(table.header):
        upper = [*table.above[-1], *[""] * len(table.header)][: len(table.header)]
        if sum(map(bool, upper)) >= FEWEST_LABELS:  # or else it is a title
            return _with_header_from(upper, table.header, table, runs)
    return table


def _with_header_from(upper: list[str], lower: list[str], table: Table, runs: Collection[str]) -> Table:
    """The two rows are joined where neither tells the columns apart. Otherwise the one that does is the header."""
    labelled = [at for at, label in enumerate(lower) if label.casefold() not in MISSING]
    with_lower = [lower[at] if at in labelled else name for at, name in enumerate(upper)]
    upper_suffices = _are_distinct(upper) and all(upper[at] for at in labelled)
    lower_names_runs = bool(set(runs) & (set(lower) - set(upper)))
    if _are_distinct(with_lower) and (lower_names_runs or not upper_suffices):
        return replace(table, header=with_lower)
    if upper_suffices:
        log.info("%s: the row under the header holds labels and no amounts, so it is skipped", table.path)
        return replace(table, header=upper)
    return replace(table, header=_prefix_repeated_names(upper, with_lower))


def _prefix_repeated_names(upper: list[str], names: list[str]) -> list[str]:
    # A merged cell is saved with its text in the first of its columns.
    titles = pd.Series(upper).replace("", None).ffill().fillna("")
    return [f"{titles[at]} {name}".strip() if names.count(name) > 1 else name for at, name in enumerate(names)]


def _are_distinct(header: Sequence[str]) -> bool:
    names = [name for name in header if name]
    return len(set(names)) == len(names)


def _starts_with_labels(table: Table) -> bool:
    """Whether the first row has words, and no number, over the columns of numbers."""
    if len(table.preview) < 2:
        return False
    name, *cells = table.preview[0]
    if any(map(looks_numeric, table.preview[0])):  # the groups may be numbered
        return key(name) in NAMES_GROUPS and len(set(cells)) < len(cells)
    rest = replace(table, preview=table.preview[1:])
    over_numbers = [cell for at, cell in enumerate(table.preview[0]) if rest.cells(at) and rest.numeric_share(at) == 1]
    labels = [cell for cell in over_numbers if cell.casefold() not in MISSING and cell.casefold() not in INFINITE]
    return len(labels) >= max(FEWEST_LABELS, len(over_numbers) / 2)


def _without_first_row(table: Table) -> Table:
    def chunks(columns: Sequence[int]) -> Chunks:
        for number, (lines, cells) in enumerate(table.chunks(columns)):
            yield (lines, cells) if number else (lines[1:], [column[1:] for column in cells])

    return replace(table, preview=table.preview[1:], chunks=chunks)
