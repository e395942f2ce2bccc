"""The committed real-data results. `python -m lfqlab.workflow.reference check` finds drift; `refresh` copies anew."""

import argparse
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from lfqlab.benchmark.entrants import slug
from lfqlab.benchmark.stored import read_parts, store
from lfqlab.settings.config import load_config
from lfqlab.tables.files import write_text

RESULTS = Path("results")
REFERENCE = RESULTS / "reference"
PEERS = "peers"  # the folder of their stored scores
TABLES = (
    "scorecard.tsv",
    "milac2012/*/table[23]*.tsv",
    "milac2012/*/t_variant.tsv",
    "milac2012/*/roc_areas.tsv",
    "milac2012/*/fits.tsv",
    "leitch2012/*/fdr_counts.tsv",
    "leitch2012/*/section5_*.tsv",
    "leitch2012/*/validated.tsv",
    "wu2013/*/index_accuracy.tsv",
    "wu2013/*/counts_against_intensities.tsv",
    "wu2013/*/tests_by_replicates.tsv",
    "wu2013/*/shared_peptides.tsv",
    "wu2013/*/alignment.tsv",
    "benchmark/leaderboard.tsv",
    "benchmark/ranking.tsv",
    "benchmark/by_kind.tsv",
    "benchmark/calibration.tsv",
    "benchmark/*/truth_check.tsv",
)
FIGURES = (
    "benchmark/power_and_fdp.png",
    "milac2012/cptac6/table2_calls.png",
    "milac2012/cptac6/figure9_ion_competition.png",
)
WORDING = ["note", "statement", "rule"]  # free to change
TOLERANCE = (1e-4, 1e-7)  # relative and absolute


def _read(source: Path) -> pd.DataFrame:
    return pd.read_csv(source, sep="\t", dtype="str", keep_default_na=False)


def current_tables(results: Path) -> dict[str, pd.DataFrame]:
    """The tables and rows that come from real data at hand, by their path under `results`."""
    tables = {}
    for path in (path for pattern in TABLES for path in sorted(results.glob(pattern))):
        if path.parent.name.startswith("sim_"):
            continue
        table = _read(path).drop(columns=WORDING[1:], errors="ignore")
        for column, unwanted in (("provenance", "simulated"), ("data", "simulated"), ("verdict", "not-run")):
            if column in table:
                table = table[table[column] != unwanted]
        tables[path.relative_to(results).as_posix()] = table.reset_index(drop=True)
    return tables


def _tables_in(reference: Path) -> list[Path]:
    """All but the peers' stored scores, which are an input of the run."""
    return [path for path in sorted(reference.rglob("*.tsv")) if path.parent != reference / PEERS]


def drift(results: Path, reference: Path) -> list[str]:
    """One line for each table, or column of a table, that differs from the reference."""
    new = current_tables(results)
    old = {path.relative_to(reference).as_posix(): _read(path) for path in _tables_in(reference)}
    problems = [f"{name}: the run did not make it" for name in old if name not in new]
    problems += [f"{name}: it has no reference" for name in new if name not in old]
    for name in (name for name in old if name in new):
        if old[name].shape != new[name].shape or list(old[name]) != list(new[name]):
            problems.append(
                f"{name}: rows and columns were {old[name].shape} and are {new[name].shape}, or were renamed"
            )
            continue
        for column in old[name].columns.difference(WORDING):
            was, now = old[name][column], new[name][column]
            close = np.isclose(pd.to_numeric(now, errors="coerce"), pd.to_numeric(was, errors="coerce"), *TOLERANCE)
            if len(rows := np.flatnonzero((was != now) & ~close)):
                first = f"line {rows[0] + 2} was {was[rows[0]]!r} and is {now[rows[0]]!r}"
                problems.append(f"{name}, column {column}: {len(rows)} values drifted; {first}")
    return problems


def refresh(results: Path, reference: Path) -> None:
    tables = current_tables(results)
    for path in _tables_in(reference):
        path.unlink()
    for name, table in tables.items():
        write_text(table.to_csv(sep="\t", index=False, lineterminator="\n"), reference / name)
    for name in FIGURES:
        shutil.copyfile(results / name, reference / name)


def store_peers(results: Path, reference: Path) -> None:
    """Keep the scores of the peers that the last run ran itself."""
    leaderboard = _read(results / "benchmark" / "leaderboard.tsv")
    ran = leaderboard["pipeline"][leaderboard["source"] == "outside"].unique()
    folders = [f"benchmark/*/outside/{slug(name)}/*.tsv" for name in ran if name in load_config({})["peers"]]
    store(read_parts([path for pattern in folders for path in sorted(results.glob(pattern))]), reference / PEERS)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "refresh", "peers"])
    action = parser.parse_args().action
    if action == "peers":
        store_peers(RESULTS, REFERENCE)
        print(f"The peers' scores are stored in {REFERENCE / PEERS}/. Now run `make reference`.")
        sys.exit()
    if action == "refresh":
        refresh(RESULTS, REFERENCE)
    elif found := drift(RESULTS, REFERENCE):
        sys.exit("\n".join([*found, "If the change is meant, run `make reference` and commit results/reference/."]))
    print(f"{len(_tables_in(REFERENCE))} tables agree with {REFERENCE}/")
