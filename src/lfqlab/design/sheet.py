"""Sample sheets."""

import logging

import pandas as pd

from lfqlab.design.roles import NO_VALUE, roles_of
from lfqlab.messages.errors import InputError, listing
from lfqlab.readers import fragpipe_annotation
from lfqlab.readers.sdrf import is_sdrf, sheet_of
from lfqlab.readers.text.table import Data, Table, frame_table, table_of
from lfqlab.settings.schema import check

log = logging.getLogger(__name__)

RUN_HEADERS = ("run", "raw file", "file name", "data file")
OPTIONAL = ("sample", "block", "pair")


def read_samples(sheet: Data) -> pd.DataFrame:
    return samples_from(table_of(sheet, "the sample sheet", is_sheet=True))


def samples_from(table: Table) -> pd.DataFrame:
    """`run`, `condition`, those of `sample`, `block` and `pair` that are filled in, and any other columns, as text."""
    if is_sdrf(table):
        table = frame_table(sheet_of(table), table.path)
    elif fragpipe_annotation.is_annotation(table):
        table = frame_table(fragpipe_annotation.sheet_of(table), table.path)
    elif table.path.suffix == ".fp-manifest":
        raise InputError(f"{table.path}: it names no conditions; give FragPipe's experiment_annotation.tsv instead")
    columns = {"run": _required(table, *RUN_HEADERS), "condition": _required(table, "condition")}
    columns |= {name: at for name in OPTIONAL if (at := table.find(name)) is not None}
    columns = {name: _one_of_its_twins(table, name, at) for name, at in columns.items()}
    others = {name: at for at, name in enumerate(table.header) if name and at not in columns.values()}
    sheet = table.load(others | columns).astype("str")
    sheet = sheet.drop(columns=[name for name in OPTIONAL if name in sheet and sheet[name].isna().all()])
    for name in ("run", "condition"):
        table.refuse(sheet[name].isna(), columns[name], f"the {name} is empty; fill it in")
    for line, row in sheet[["run", "condition"]].to_dict("index").items():
        check(row, "samples", f"{table.path}, line {line}")
    if (repeated := sheet["run"].duplicated()).any():
        table.refuse(repeated, columns["run"], f"run {sheet['run'][repeated].iloc[0]!r} is listed twice; keep one row")
    spellings = sheet["condition"].groupby(sheet["condition"].str.casefold()).transform("first")
    if (respelt := spellings != sheet["condition"]).any():
        both = listing([spellings[respelt].iloc[0], sheet["condition"][respelt].iloc[0]])
        table.refuse(respelt, columns["condition"], f"{both} differ only in letter case; spell each condition one way")
    sheet = sheet[[name for name in columns if name in sheet] + [name for name in others if name not in columns]]
    sheet.attrs["source"] = str(table.path)
    return _without_placeholders(sheet.reset_index(drop=True))


def _required(table: Table, *names: str) -> int:
    if (position := table.find(*names)) is None:
        raise InputError(
            f"{table.path}: the header has no column {names[0]!r}; a sheet needs 'run', with each run's name in the "
            f"data, and 'condition', with its group, so add or rename one (it has {listing(table.header)})"
        )
    return position


def _without_placeholders(sheet: pd.DataFrame) -> pd.DataFrame:
    """NA may be someone's initials. It is a gap where a condition has more such runs than of any real name."""
    roles, source = roles_of(sheet), sheet.attrs["source"]
    for column in dict.fromkeys(roles.samples + roles.pairs + roles.blocks):
        if not (is_placeholder := sheet[column].str.casefold().isin(NO_VALUE)).any():
            continue
        runs = sheet.groupby(["condition", column])["run"].transform("size")
        outnumbers = not runs[is_placeholder].max() <= runs[~is_placeholder].max()
        word = sheet[column][is_placeholder].iloc[0]
        if is_placeholder.all() or (outnumbers and column not in roles.blocks):
            log.warning("%s: %r in the column %r is taken to say that there is none", source, word, column)
            is_unpaired = column == "pair" and not is_placeholder.all()  # a gap there would be refused
            sheet[column] = sheet[column].mask(is_placeholder, sheet["run"] if is_unpaired else None)
        else:
            log.warning(
                "%s: %r in the column %r is taken as a name; if it is none, empty its cells", source, word, column
            )
    return sheet


def _one_of_its_twins(table: Table, name: str, position: int) -> int:
    """Of "Sample" and "Sample #", the one that is just the name."""
    twins = [at for at, other in enumerate(table.keys) if other == name]
    twins = [at for at in twins if table.header[at].casefold() == name] or twins
    if any(len({row[at] for at in twins}) > 1 for row in table.preview):
        headers = listing(table.header[at] for at in twins)
        raise InputError(f"{table.path}: the columns {headers} disagree; keep one of them")
    return twins[0] if twins and position not in twins else position
