"""The peers' stored scores, which stand in for a run of theirs wherever the data are the same."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from lfqlab.benchmark import cohorts
from lfqlab.benchmark.contrasts import COLUMNS, CONTRAST
from lfqlab.tables.files import read_table, write_table

Parts = dict[str, pd.DataFrame]

PAIR = ["pipeline", "dataset"]
STALE = "its stored scores are of other data or another FDR; run it with --config run_peers=all"


def read_parts(files: Collection[Path]) -> Parts:
    """The files of each of the `COLUMNS` tables, one below another."""
    parts = {}
    for name, columns in COLUMNS.items():
        filled = [table for path in files if path.stem == name and len(table := read_table(path))]
        parts[name] = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=columns)
    return parts


def with_stored(live: Parts, stored: Parts, peers: Collection[str]) -> Parts:
    """This run's tables, with the stored rows of the `peers` that it did not run."""
    marks = ["digest", "fdr", *CONTRAST]
    at_hand = pd.MultiIndex.from_frame(live["scores"][marks])
    scores = stored["scores"][stored["scores"]["pipeline"].isin(peers)]
    matches = pd.MultiIndex.from_frame(scores[marks]).isin(at_hand)
    valid = pd.MultiIndex.from_frame(scores[matches][["pipeline", *CONTRAST]])
    contrasts = pd.MultiIndex.from_frame(live["scores"][CONTRAST])

    def rows_of(name: str) -> pd.DataFrame:
        rows = stored[name]
        if name == "reasons":
            return rows[rows["pipeline"].isin(peers) & pd.MultiIndex.from_frame(rows[CONTRAST]).isin(contrasts)]
        return rows[pd.MultiIndex.from_frame(rows[["pipeline", *CONTRAST]]).isin(valid)]

    added = {name: [rows_of(name)] for name in COLUMNS}
    added["scores"] = [rows_of("scores").assign(source="stored")]
    stale = scores[~matches & pd.MultiIndex.from_frame(scores[CONTRAST]).isin(contrasts)]
    added["reasons"].append(stale.assign(reason=STALE)[COLUMNS["reasons"]])
    return {name: _stacked([live[name], *added[name]]) for name in COLUMNS}


def store(fresh: Parts, folder: Path) -> None:
    """Write these rows in place of the stored ones of the same peers and datasets."""
    rerun = _stacked([fresh["scores"][PAIR], fresh["reasons"][PAIR]])
    for name, rows in read_parts(list(folder.glob("*.tsv"))).items():
        write_table(_replaced(rows, fresh[name], rerun), folder / f"{name}.tsv")


def read_trials(files: Collection[Path]) -> pd.DataFrame:
    """Tables of the cohorts' trials, one below another."""
    text = dict.fromkeys(["dataset", "experiment", "pipeline", "case", "control", "digest", "reason"], "str")
    tables = [pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=[""]) for path in files]
    return _stacked([pd.DataFrame(columns=cohorts.COLUMNS), *tables])


def with_stored_trials(live: pd.DataFrame, stored: pd.DataFrame, peers: Collection[str]) -> pd.DataFrame:
    """This run's trials, with the stored rows of the `peers` on the very same ones."""
    marks = [*cohorts.TRIAL, "digest", "fdr"]
    is_at_hand = pd.MultiIndex.from_frame(stored[marks]).isin(pd.MultiIndex.from_frame(live[marks]))
    return _stacked([live, stored[is_at_hand & stored["pipeline"].isin(peers)].assign(source="stored")])


def store_trials(fresh: pd.DataFrame, path: Path) -> None:
    """Write these rows in place of the stored ones of the same peers and cohorts."""
    write_table(_replaced(read_trials([path] if path.exists() else []), fresh, fresh), path)


def _replaced(old: pd.DataFrame, fresh: pd.DataFrame, rerun: pd.DataFrame) -> pd.DataFrame:
    kept = old[~pd.MultiIndex.from_frame(old[PAIR]).isin(pd.MultiIndex.from_frame(rerun[PAIR]))]
    return _stacked([kept, fresh]).sort_values(PAIR, kind="stable")


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
