"""The committed real-data results. `python -m lfqlab.workflow.reference check` finds drift; `refresh` copies anew."""

import argparse
import json
import shutil
import sys
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from lfqlab.benchmark.entrants import slug
from lfqlab.benchmark.stored import read_parts, read_trials, store, store_trials
from lfqlab.settings.config import load_config, names_in
from lfqlab.studies.contents import PAPERS, contents
from lfqlab.tables.files import read_cells, write_text
from lfqlab.workflow.drift import differences

RESULTS = Path("results")
REFERENCE = RESULTS / "reference"
PEERS = "peers"  # the folder of their stored scores
TRIALS = "cohort_trials.tsv"
TABLES = (
    "scorecard.tsv",
    *(f"{study}/claims.tsv" for study in PAPERS),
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
    "benchmark/cohorts.tsv",
    "benchmark/cohort_levels.tsv",
    "benchmark/real_contrasts.tsv",
    "benchmark/*/truth_check.tsv",
)
FIGURES = (
    "benchmark/power_and_fdp.png",
    "benchmark/spike_ins_and_cohorts.png",
    "milac2012/cptac6/table2_calls.png",
    "milac2012/cptac6/figure9_ion_competition.png",
)
UNWANTED = (("provenance", "simulated"), ("data", "simulated"), ("verdict", "simulated"), ("verdict", "not-run"))
PAGES = "*/*/*.md"  # the papers' tables, for people to read


def _is_real(path: Path, results: Path) -> bool:
    """Unless it is in the folder of a simulated dataset."""
    about = results / "datasets" / path.parent.name / "about.json"
    return not about.is_file() or json.loads(about.read_bytes())["provenance"] != "simulated"


def current_tables(results: Path) -> dict[str, pd.DataFrame]:
    """The tables and rows that come from real data at hand, by their path under `results`."""
    tables = {}
    for path in (path for pattern in TABLES for path in sorted(results.glob(pattern)) if _is_real(path, results)):
        table = read_cells(path)
        if path.name == "scorecard.tsv":  # config/published/ has them
            table = table.drop(columns=["statement", "rule"], errors="ignore")
        for column, unwanted in UNWANTED:
            if column in table:
                table = table[table[column] != unwanted]
        tables[path.relative_to(results).as_posix()] = table.reset_index(drop=True)
    return tables


def _tables_in(reference: Path) -> list[Path]:
    """All but the peers' stored scores, which are an input of the run."""
    return [path for path in sorted(reference.rglob("*.tsv")) if path.parent != reference / PEERS]


def _of_datasets(tables: dict[str, pd.DataFrame], datasets: Collection[str]) -> dict[str, pd.DataFrame]:
    """Their own tables, and their rows of the others. A ranking is of all datasets, and is left out."""
    own = {name: table for name, table in tables.items() if Path(name).parent.name in datasets}
    return own | {name: table[table["dataset"].isin(datasets)] for name, table in tables.items() if "dataset" in table}


def drift(results: Path, reference: Path, datasets: Collection[str] = ()) -> list[str]:
    """A line for each difference from the reference, in all tables or in those of some datasets."""
    new = current_tables(results)
    old = {path.relative_to(reference).as_posix(): read_cells(path) for path in _tables_in(reference)}
    if datasets:
        old, new = _of_datasets(old, datasets), _of_datasets(new, datasets)
    problems = [f"{_place(name)}: the run did not make it" for name in old if name not in new]
    problems += [f"{_place(name)}: it has no reference" for name in new if name not in old]
    for name in (name for name in old if name in new):
        problems += [f"{_place(name)}: {line}" for line in differences(old[name], new[name])]
    return problems


def _place(name: str) -> str:
    study = name.partition("/")[0]
    return f"{contents(study)['short']}, {name}" if study in PAPERS else name


def refresh(results: Path, reference: Path) -> None:
    tables = current_tables(results)
    for path in [*_tables_in(reference), *reference.glob(PAGES)]:
        path.unlink()
    for name, table in tables.items():
        write_text(table.to_csv(sep="\t", index=False, lineterminator="\n"), reference / name)
    for path in (path for study in PAPERS for path in (results / study).glob("*/*.md") if _is_real(path, results)):
        write_text(path.read_text(encoding="utf-8"), reference / path.relative_to(results))
    for name in FIGURES:
        shutil.copyfile(results / name, reference / name)


def store_peers(results: Path, reference: Path) -> None:
    """Keep the scores of the peers that the last run ran itself."""
    ran = [name for name in load_config({})["peers"] if name in _run_outside(results)]
    files = [path for name in ran for path in sorted(results.glob(f"benchmark/*/outside/{slug(name)}/*.tsv"))]
    store(read_parts(files), reference / PEERS)
    store_trials(read_trials([path for path in files if path.name == TRIALS]), reference / PEERS / TRIALS)


def _run_outside(results: Path) -> set[str]:
    tables = (read_cells(results / "benchmark" / name) for name in ("leaderboard.tsv", "cohorts.tsv"))
    return {name for table in tables for name in table["pipeline"][table["source"] == "outside"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "refresh", "peers"])
    parser.add_argument("--datasets", default="all", help="check only these, with commas between")
    options = parser.parse_args()
    datasets = names_in(options.datasets, everything=[])
    if options.action == "peers":
        store_peers(RESULTS, REFERENCE)
        print(f"The peers' scores are stored in {REFERENCE / PEERS}/. Now run `make reference`.")
    elif options.action == "refresh":
        refresh(RESULTS, REFERENCE)
        print(f"{REFERENCE}/ now has this run's tables.")
    elif found := drift(RESULTS, REFERENCE, datasets and [*datasets, *load_config({})["always"]]):
        sys.exit("\n".join([*found, "If the change is meant, run `make reference` and commit results/reference/."]))
    else:
        print(f"The tables of {', '.join(datasets) or 'all real datasets'} agree with {REFERENCE}/.")


if __name__ == "__main__":
    main()
