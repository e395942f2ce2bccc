"""Which columns of a sample sheet hold the runs and the conditions: by the user's word, by name, or by value."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from lfqlab.design.contrasts import parse_contrast
from lfqlab.design.questions import Asked
from lfqlab.design.roles import REPLICATE, roles_of
from lfqlab.messages.errors import InputError, listing
from lfqlab.readers.run_names import same_runs
from lfqlab.readers.text.rows import key
from lfqlab.readers.text.table import Table

log = logging.getLogger(__name__)

RUN_HEADERS = ("run", "raw file", "file name", "data file")

NamesInData = Callable[[Sequence[Sequence[str]]], Iterable[Sequence[str]]]


class Clues(NamedTuple):
    """What is known beside the sheet itself."""

    run: str | None = None  # the header that the user named
    conditions: Sequence[str] = ()  # likewise; several are joined
    asked: Asked = Asked()
    # Given the columns that may hold the runs, the data's own names for them. The likeliest kind of name comes first.
    names_in_data: NamesInData = lambda columns: ()

    @property
    def named_conditions(self) -> list[str]:
        return [name.strip().casefold() for name in (*self.asked.cases, self.asked.control) if name]


def run_column(table: Table, clues: Clues) -> int:
    if clues.run:
        return table.require(clues.run)
    if (position := table.find(*RUN_HEADERS)) is not None:
        return position
    cells = _cells(table)
    for names in clues.names_in_data([list(cells[name]) for name in cells if _may_name_runs(cells[name])]):
        if len(fitting := columns_of_runs(cells, names)) > 1:
            raise InputError(f"{table.path}: the columns {listing(fitting)} all name runs; choose one with --run")
        if fitting:
            log.info("%s: the column %r is taken for the runs", table.path, fitting[0])
            return table.header.index(fitting[0])
    raise InputError(
        f"{table.path}: the header has no column 'run', and no other column names each of the data's runs once; "
        f"add one, or name it with --run (the sheet has {listing(table.header)})"
    )


def columns_of_runs(cells: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """The columns that hold the most of these names, in at least half of the rows. Those that agree count as one."""
    matches = {column: same_runs(cells[column], names) for column in cells if _may_name_runs(cells[column])}
    most = max(map(len, matches.values()), default=0)
    readings: dict[tuple[str | None, ...], str] = {}
    for column, found in matches.items():
        if len(found) == most and 2 * most >= len(cells):
            readings.setdefault(tuple(map(found.get, cells[column])), str(column))
    return list(readings.values())


def _may_name_runs(column: pd.Series) -> bool:
    return bool(column.notna().all() and column.is_unique)


def condition_columns(table: Table, run: int, clues: Clues) -> list[int]:
    if clues.conditions:
        return [table.require(name) for name in clues.conditions]
    usual, cells = table.find("condition"), _cells(table).drop(columns=table.header[run], errors="ignore")
    is_asked = bool(clues.named_conditions or clues.asked.contrasts)
    fitting = [name for name in cells if _holds_what_is_asked(cells[name], clues)] if is_asked else _groupings(cells)
    distinct = list(cells[fitting].apply(lambda column: column.str.casefold()).T.drop_duplicates().index)
    if usual is not None and (not is_asked or table.header[usual] in fitting or len(distinct) != 1):
        return [usual]
    if len(distinct) == 1:
        log.info("%s: the column %r is taken for the conditions", table.path, distinct[0])
        return [table.header.index(distinct[0])]
    if distinct:
        raise InputError(f"{table.path}: any of {listing(distinct)} may hold the conditions; choose with --condition")
    raise InputError(
        f"{table.path}: the header has no column 'condition', and no other column holds the groups to compare; "
        f"add one, or name it with --condition, which may be repeated (the sheet has {listing(table.header)})"
    )


def _holds_what_is_asked(column: pd.Series, clues: Clues) -> bool:
    levels = list(column.dropna().unique())
    try:
        for contrast in (one for one in clues.asked.contrasts if isinstance(one, str)):
            parse_contrast(contrast, levels, "")
    except InputError:
        return False
    return set(clues.named_conditions) <= {level.casefold() for level in levels}


def _groupings(cells: pd.DataFrame) -> list[str]:
    """The columns that put runs into groups, and are not known to mean something else."""
    known = {column for columns in roles_of(cells) for column in columns}
    free = [name for name in cells if name not in known and key(name) not in REPLICATE]
    return [name for name in free if 1 < cells[name].nunique() < cells[name].count()]


def _cells(table: Table) -> pd.DataFrame:
    return table.load({name: table.header.index(name) for name in table.header if name}).astype("str")
