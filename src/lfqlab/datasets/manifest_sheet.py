"""Reading a manifest's sample sheet, with what the manifest says of its columns."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.datasets.derived_sheet import derived_sheet
from lfqlab.design.questions import Request
from lfqlab.design.sheet import read_samples
from lfqlab.design.sheet_columns import Clues, NamesInData

SHEET_KEYS = ("run_column", "condition_column", "control", "contrasts")  # of a manifest
Columns = Sequence[Sequence[str]]  # the values of each column that may name the runs


def sheet_at(path: Path, settings: Mapping[str, Any], names_in_data: NamesInData = lambda columns: ()) -> pd.DataFrame:
    """`settings` are `Manifest.sheet_settings`. A job that has the data gives `names_in_data`."""
    conditions, contrasts = settings.get("condition_column", []), settings.get("contrasts", [])
    cases = [name for contrast in contrasts if not isinstance(contrast, str) for name in contrast]
    request = Request(cases, settings.get("control"), [one for one in contrasts if isinstance(one, str)])
    clues = Clues(
        run=settings.get("run_column"),
        conditions=[conditions] if isinstance(conditions, str) else conditions,
        request=request,
        names_in_data=partial(_likely_runs, names_in_data) if settings["data_name_the_runs"] else _the_only_candidate,
    )
    return derived_sheet(path, settings["entry"], clues) if settings["entry"] else read_samples(path, clues)


def _the_only_candidate(columns: Columns) -> Columns:
    return columns if len(columns) == 1 else []


def _likely_runs(names_in_data: NamesInData, columns: Columns) -> Iterator[Sequence[str]]:
    """The data's own names settle any doubt. The workflow is planned before they are known, but needs only the
    conditions then, so the fullest column of names will do. `prepare` refuses a column that the data do not match.
    """
    if len(columns) > 1:
        yield from names_in_data(columns)
    if columns:
        yield max(columns, key=lambda values: (len(values), not all(map(str.isdigit, values))))
