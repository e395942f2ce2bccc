"""Matching the data's runs to the sample sheet's."""

import logging
from collections.abc import Iterable

import pandas as pd

from lfqlab.design.sheet import RUN_HEADERS
from lfqlab.messages.errors import InputError, listing, nearest
from lfqlab.readers import fragpipe_annotation
from lfqlab.readers.run_names import end_alike
from lfqlab.readers.text.rows import key
from lfqlab.tables.columns import renamed, run_names, run_stem

log = logging.getLogger(__name__)


def match_runs(table: pd.DataFrame, runs: Iterable[str], data: object, sheet: object) -> pd.DataFrame:
    """The table under the sheet's run names, which may differ by folder, file ending and letter case.

    A run that the data lack is an error. One that the sheet lacks is left out, with a warning.
    """
    wanted, present = list(runs), run_names(table)
    names = {run: run for run in wanted if run in present}
    loose: dict[str, list[str]] = {}
    for run in present:
        if run not in names:
            loose.setdefault(run_stem(run).casefold(), []).append(run)
    for run in wanted:
        namesakes = [] if run in present else loose.get(run_stem(run).casefold(), [])
        fitting = namesakes if len(namesakes) == 1 else [name for name in namesakes if end_alike(name, run)]
        if len(fitting) == 1 and fitting[0] not in names:
            names[fitting[0]] = run
    unlisted = [run for run in present if run not in names]
    if absent := [run for run in wanted if run not in names.values()]:
        hints = ", ".join(f"{run!r}{nearest(run, unlisted)}" for run in absent[:12])
        raise InputError(
            f"{sheet} does not match {data}: runs only in the sheet: {hints}{' ...' * (len(absent) > 12)}; "
            f"runs only in the data: {listing(unlisted, 12) or 'none'}; correct the sheet's run column"
        )
    if unlisted:
        log.warning("%s: runs left out, as %s does not list them: %s", data, sheet, listing(unlisted))
        table = table[table["run"].isin(list(names))]
    return table.assign(run=renamed(table["run"], lambda run: names.get(run, "")).cat.set_categories(wanted))


def under_the_datas_names(sheet: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Some sheets name both samples and files, and the data are by one or the other."""
    present = {run_stem(run).casefold() for run in run_names(table)}

    def share_present(names: pd.Series) -> float:
        return names.map(run_stem, na_action="ignore").str.casefold().isin(present).mean()

    if fragpipe_annotation.FILES in sheet:
        best = max(sheet, fragpipe_annotation.by_file(sheet), key=lambda one: share_present(one["run"]))
        return best.drop(columns=fragpipe_annotation.FILES)
    for column in (name for name in sheet if key(name) in map(key, RUN_HEADERS)):
        if share_present(sheet["run"]) == 0 and share_present(sheet[column]) == 1 and sheet[column].is_unique:
            log.info("%s: the data name the runs as its column %r does", sheet.attrs["source"], column)
            return sheet.assign(run=sheet[column]).drop(columns=column)
    return sheet
