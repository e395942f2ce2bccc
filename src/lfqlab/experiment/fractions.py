"""What the data themselves say of their runs, and adding up the fractions of each injection series."""

import logging

import pandas as pd

from lfqlab.design.conditions import source_of
from lfqlab.design.roles import named, roles_of
from lfqlab.errors import listing
from lfqlab.readers.text.rows import key
from lfqlab.tables import RUN_COLUMNS, renamed

log = logging.getLogger(__name__)


def whole_runs(table: pd.DataFrame, sheet: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The observations and the sheet with one run for each series of fractions, named as the first of them.

    The table's runs are the sheet's. Rows that come to share a run and an element are summed with all others that do.
    """
    stated = _stated(table).reindex(sheet["run"]).set_axis(sheet.index)
    table = table.drop(columns=list(RUN_COLUMNS), errors="ignore")
    sheet = _with_stated(sheet, stated)
    roles = roles_of(sheet)
    if roles.fractions:
        fraction, series = sheet[roles.fractions[0]], _series(sheet, sheet, roles.fractions[0])
    elif "fraction" in stated:
        own = stated.assign(condition=sheet["condition"])
        fraction, series = (
            stated["fraction"],
            _series(sheet, own if roles_of(own).samples else sheet.join(own["fraction"]), "fraction"),
        )
    else:
        return table, sheet
    if series is None or not series.duplicated().any():
        return table, sheet
    first = sheet["run"].groupby(series).transform("min")
    _warn_of_gaps(fraction, first, sheet)
    whole = _one_row_each(sheet.drop(columns=roles.fractions), first)
    whole.attrs = sheet.attrs | {"fractions": len(sheet)}
    runs = renamed(table["run"], dict(zip(sheet["run"], first, strict=True)).__getitem__)
    return table.assign(run=runs.cat.set_categories(whole["run"])), whole


def _stated(table: pd.DataFrame) -> pd.DataFrame:
    """By run, under a sheet's headers. A column says nothing of a run within which it varies."""
    columns = [name for name in RUN_COLUMNS if name in table]
    if not columns:
        return pd.DataFrame(index=pd.Index([], dtype="str"))
    rows = table[["run", *columns]].drop_duplicates().astype("str").groupby("run")
    stated = rows.first().loc[:, rows.nunique().max() == 1]
    return stated.rename(columns=RUN_COLUMNS)


def _with_stated(sheet: pd.DataFrame, stated: pd.DataFrame) -> pd.DataFrame:
    """The data's samples, where they say more than the runs do and the sheet names none of its own."""
    if roles_of(sheet).samples:
        return sheet
    telling = [name for name in roles_of(stated).samples if stated[name].dropna().duplicated().any()]
    return sheet.assign(**{name: stated[name] for name in telling})


def _series(sheet: pd.DataFrame, described: pd.DataFrame, fraction: str) -> pd.Series | None:
    """A number for each run's injection series. A sample's second run of each fraction makes a second series."""
    if described.groupby("condition")[fraction].nunique().max() < 2:
        return None
    roles = roles_of(described)
    owners = roles.samples + roles.pairs or [name for name in described if key(name) == "replicate"]
    if not owners and described.duplicated(["condition", fraction, *roles.injections]).any():
        log.warning(
            "%s: nothing says which fractions of %s belong together, so each is taken as a sample of its own. "
            "If they are parts of samples, the p-values are wrong: add a 'sample' column",
            *(source_of(sheet), named([fraction])),
        )
        return None
    # A run that lacks its fraction or its sample stands alone.
    is_placed = described[fraction].notna() & (described[owners].notna().any(axis=1) if owners else True)
    rows = described.assign(alone=sheet["run"].mask(is_placed)).loc[sheet.sort_values("run").index]
    together = list(dict.fromkeys(["condition", "alone", *owners, *roles.injections]))
    rows["repeat"] = rows.groupby([*together, fraction], dropna=False).cumcount()
    return rows.groupby([*together, "repeat"], dropna=False).ngroup().reindex(sheet.index)


def _warn_of_gaps(fraction: pd.Series, first: pd.Series, sheet: pd.DataFrame) -> None:
    number = fraction.groupby(first).count()
    if len(short := number.index[number < number.max()]):
        log.warning(
            "%s: the series of run %s have fewer than the others' %d fractions, so what elutes in the rest seems lower",
            *(source_of(sheet), listing(short), number.max()),
        )


def _one_row_each(sheet: pd.DataFrame, first: pd.Series) -> pd.DataFrame:
    """Where a series' fractions differ in a column, as in their batch, the series has all the values."""

    def together(cells: pd.Series) -> str | None:
        return " + ".join(sorted(cells.dropna().unique())) or None

    rows = sheet.assign(run=first).groupby("run", sort=False).agg(together)
    return rows.reset_index().astype("str")
