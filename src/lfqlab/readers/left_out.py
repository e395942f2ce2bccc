"""Leaving rows out, and counting them as the user would: in the rows of the file, however it has been reshaped."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from lfqlab.messages import Note, counted, listing, notice

LEFT_OUT = "left out: "  # with the reason, the topic of a note on rows that are left out


class AsRead(NamedTuple):
    """What a file held before its reader made a tidy table of it."""

    rows: int
    noun: str = "rows"  # what the user calls them
    shape: str = "long"  # a "wide" file's rows are repeated for each run, and a "counted" one's spectra are merged
    held_logs: bool = False  # the reader made intensities of logarithms


def as_read(table: pd.DataFrame, file: AsRead) -> pd.DataFrame:
    """Record what the file held in the table's `attrs`, which survive any selection of rows, and return the table."""
    table.attrs["as_read"] = file._asdict()
    return table


def file_behind(table: pd.DataFrame) -> AsRead:
    """Return what `as_read` recorded of the table's file. Without a record, the file is taken to have its rows."""
    return AsRead(**table.attrs.get("as_read", {"rows": len(table)}))


def leave_out(table: pd.DataFrame, unwanted: pd.Series, what: str, named: bool = False) -> pd.DataFrame:
    """Return the table without the unwanted rows, and tell the user how many they were and `what` they are.

    If they are to be `named`, the message lists their proteins, each group by its leading member.
    """
    if not unwanted.any():
        return table
    problem = f"{_how_many(table, unwanted)} are {what}, and are left out"
    if named:
        problem += f": {listing(dict.fromkeys(name.partition(';')[0] for name in table['protein'][unwanted].unique()))}"
    notice(problem=problem, topic=LEFT_OUT + what)
    return table[~unwanted]


def reasons_in(notes: Iterable[Note]) -> list[str]:
    """Return each reason for which `leave_out` left rows out, in order."""
    topics = dict.fromkeys(note.topic or "" for note in notes)
    return [topic.removeprefix(LEFT_OUT) for topic in topics if topic.startswith(LEFT_OUT)]


def _how_many(table: pd.DataFrame, unwanted: pd.Series) -> str:
    file = file_behind(table)
    number, total, noun = int(unwanted.sum()), file.rows, file.noun
    if file.shape == "counted":
        number = int(table["spectral_count"][unwanted].sum())
    elif file.shape == "wide":
        by_run = unwanted.groupby(table["run"]).sum()
        if by_run.nunique() == 1:
            number = int(by_run.iloc[0])
        else:  # each run has marks of its own
            total, noun = len(table), "values"
    names = table.get("protein", table.get("proteins"))
    proteins = 0 if names is None or noun.startswith("protein") else names[unwanted].nunique()
    return f"{number:,} of {total:,} {noun}" + (f" (of {counted(proteins, 'protein')})" if proteins else "")
