"""The peers' stored scores, which stand in for a run of theirs wherever the data are the same."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from lfqlab.benchmark.contrasts import COLUMNS, CONTRAST
from lfqlab.tables.files import read_table, write_table

Parts = dict[str, pd.DataFrame]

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
    old, pair = read_parts(list(folder.glob("*.tsv"))), ["pipeline", "dataset"]
    rerun = pd.MultiIndex.from_frame(_stacked([fresh["scores"][pair], fresh["reasons"][pair]]))
    for name, rows in old.items():
        kept = rows[~pd.MultiIndex.from_frame(rows[pair]).isin(rerun)]
        write_table(_stacked([kept, fresh[name]]).sort_values(pair, kind="stable"), folder / f"{name}.tsv")


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
