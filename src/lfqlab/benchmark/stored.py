"""The peers' stored scores, which stand in for a run of theirs wherever the data are the same."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from lfqlab.benchmark import cohorts
from lfqlab.benchmark.contrasts import COLUMNS, CONTRAST
from lfqlab.tables.columns import Flags
from lfqlab.tables.files import read_table, write_table

Parts = dict[str, pd.DataFrame]

PAIR = ["pipeline", "dataset"]
STALE = "its stored scores are for other data or another FDR; run it with --config run_peers=all"


def read_parts(files: Collection[Path]) -> Parts:
    """The files of each of the `COLUMNS` tables, one below another."""
    parts = {}
    for name, columns in COLUMNS.items():
        filled = [table for path in files if path.stem == name and len(table := read_table(path))]
        parts[name] = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=columns)
    return parts


def with_stored(live: Parts, stored: Parts, peers: Collection[str]) -> Parts:
    """This run's tables, with the stored rows of the `peers` that it did not run."""
    scores = stored["scores"][stored["scores"]["pipeline"].isin(peers)]
    is_current = _is_among(scores, live["scores"], ["digest", "fdr", *CONTRAST])
    added = {name: rows[_is_among(rows, scores[is_current], ["pipeline", *CONTRAST])] for name, rows in stored.items()}
    added["scores"] = added["scores"].assign(source="stored")
    stale = scores[~is_current].assign(reason=STALE)[COLUMNS["reasons"]]
    reasons = _stacked([stored["reasons"][stored["reasons"]["pipeline"].isin(peers)], stale])
    added["reasons"] = reasons[_is_among(reasons, live["scores"], CONTRAST)]
    return {name: _stacked([live[name], added[name]]) for name in COLUMNS}


def store(fresh: Parts, folder: Path) -> None:
    """Write these rows in place of the stored ones of the same peers and datasets."""
    rerun = _stacked([fresh["scores"][PAIR], fresh["reasons"][PAIR]])
    for name, rows in read_parts(list(folder.glob("*.tsv"))).items():
        write_table(_replaced(rows, fresh[name], rerun), folder / f"{name}.tsv")


def read_trials(files: Collection[Path]) -> pd.DataFrame:
    """Tables of the cohorts' trials, one below another."""
    return _stacked([pd.DataFrame(columns=cohorts.COLUMNS), *map(read_table, files)])


def with_stored_trials(live: pd.DataFrame, stored: pd.DataFrame, peers: Collection[str]) -> pd.DataFrame:
    """This run's trials, with the stored rows of the `peers` on the very same ones."""
    is_at_hand = _is_among(stored, live, [*cohorts.TRIAL, "digest", "fdr"])
    return _stacked([live, stored[is_at_hand & stored["pipeline"].isin(peers)].assign(source="stored")])


def store_trials(fresh: pd.DataFrame, path: Path) -> None:
    """Write these rows in place of the stored ones of the same peers and cohorts."""
    write_table(_replaced(read_trials([path] if path.exists() else []), fresh, fresh), path)


def _replaced(old: pd.DataFrame, fresh: pd.DataFrame, rerun: pd.DataFrame) -> pd.DataFrame:
    return _stacked([old[~_is_among(old, rerun, PAIR)], fresh]).sort_values(PAIR, kind="stable")


def _is_among(rows: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> Flags:
    return pd.MultiIndex.from_frame(rows[columns]).isin(pd.MultiIndex.from_frame(others[columns]))


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
