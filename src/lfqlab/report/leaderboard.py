"""The leaderboard's page."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from lfqlab.benchmark import errors
from lfqlab.benchmark.entrants import slug
from lfqlab.benchmark.ranking import HELD_OUT, RANKED_BY, SIMULATED, headline, real_if_any
from lfqlab.benchmark.standing import (
    FEWEST_EXPERIMENTS,
    INPUTS,
    entrants_of,
    evidence_for,
    kind_in_words,
    recommendation_from,
)
from lfqlab.benchmark.summary import label_of
from lfqlab.datasets.manifest import Manifest
from lfqlab.pipelines.pipeline import configured_pipelines
from lfqlab.report import html
from lfqlab.report.shown import caption_of, exhibit_content, exhibits_by_dataset, provenance
from lfqlab.studies.contents import exhibits
from lfqlab.tables.files import read_table

TABLES = ("ranking", "timings", "cohort_levels", "leaderboard", "cohorts", "what_to_use", "by_dataset", "errors")

Rows = list[dict[str, Any]]


def leaderboard_page(files: Sequence[Path], datasets: Mapping[str, Manifest], settings: Mapping[str, Any]) -> str:
    paths, page = {path.name: path for path in files}, settings["page"]
    tables = {name: read_table(paths[f"{name}.tsv"]) for name in TABLES}
    scores, cohorts, entries = tables["leaderboard"], tables["cohorts"], settings["config"].get("pipelines", {})
    kinds = real_if_any(tables["what_to_use"]).fillna({"pipeline": "", "as_good": ""}).to_dict("records")
    return html.render(
        "leaderboard.html",
        measures=[_of_input(ranks, tables, entries, page) for _, ranks in headline(tables["ranking"])],
        kinds=[row | {"kind": kind_in_words(row), "flags": _flags(row["pipeline"], entries)} for row in kinds],
        levels=_levels(tables["cohort_levels"]),
        cohort_data=label_of(cohorts),
        is_thin=any(0 < table["experiment"].nunique() < FEWEST_EXPERIMENTS for table in (scores, cohorts)),
        overall=_overall_exhibits(paths, tables, page),
        sections=exhibits_by_dataset("benchmark", files, datasets, page),
        **provenance(datasets, settings),
    )


def _of_input(
    ranks: pd.DataFrame, tables: Mapping[str, pd.DataFrame], entries: Mapping[str, Any], page: Path
) -> dict[str, Any]:
    """Return all that the page shows of one input, whose headline ranking is `ranks`."""
    data, name = ranks.iloc[0][["data", "input"]]
    everywhere, counted = (real_if_any(tables[key]) for key in ("ranking", "errors"))
    everywhere, counted = everywhere[everywhere["input"] == name], counted[counted["input"] == name]
    by_dataset = tables["by_dataset"]
    is_ranked = (by_dataset["input"] == name) & ((by_dataset["provenance"] == SIMULATED) == (data == SIMULATED))
    by_dataset = by_dataset[by_dataset["dataset"].isin(by_dataset["dataset"][is_ranked])]
    order = list(entrants_of(everywhere)["pipeline"])
    recommended = next(iter(entrants_of(ranks).query("recommended")["pipeline"]), "")
    return {
        "name": INPUTS[name],
        "evidence": evidence_for(ranks),
        "advice": recommendation_from(ranks),
        "recommended": recommended,
        "flags": _flags(recommended, entries),
        "ranking": entrants_of(ranks).to_dict("records"),
        "data": label_of(by_dataset[by_dataset["held_out"]] if data == HELD_OUT else by_dataset),
        "with_the_others": entrants_of(everywhere).to_dict("records") if data == HELD_OUT else [],
        "all_data": label_of(by_dataset),
        "by_dataset": _grid_of_datasets(by_dataset, order),
        "errors": _grid_of_errors(counted, order),
        "calls": _links_to_calls(by_dataset[by_dataset["pipeline"].isin(order)], page),
    }


def _links_to_calls(by_dataset: pd.DataFrame, page: Path) -> list[Markup]:
    """Return links to each dataset's calls.tsv, and to those of the outside programs that were run on it here."""
    files = {}
    for dataset, pipelines in by_dataset.groupby("dataset")["pipeline"]:
        folder = page.parent / str(dataset)
        files[folder / "calls.tsv"] = str(dataset)
        files |= {folder / "outside" / slug(name) / "calls.tsv": f"{dataset} by {name}" for name in pipelines}
    return [html.link(file, page, text) for file, text in files.items() if file.is_file()]


def _grid_of_datasets(by_dataset: pd.DataFrame, order: list[str]) -> dict[str, Any]:
    """Return the datasets, held-out ones first, and each pipeline's scores on each, with the best of each marked."""
    rows = by_dataset[by_dataset["pipeline"].isin(order)]
    rows = rows.assign(is_best=rows[RANKED_BY] == rows.groupby("dataset")[RANKED_BY].transform("max"))
    columns = rows.drop_duplicates("dataset").sort_values("held_out", ascending=False, kind="stable")
    cells = {(row["pipeline"], row["dataset"]): row for row in rows.to_dict("records")}
    return {
        "columns": columns.to_dict("records"),
        "rows": {name: [cells.get((name, dataset)) for dataset in columns["dataset"]] for name in order},
    }


def _grid_of_errors(counted: pd.DataFrame, order: list[str]) -> dict[str, Any]:
    """Return the groups of proteins under each trait, and each pipeline's errors in each."""
    cells = {(row["pipeline"], row["trait"], row["group"]): row for row in counted.to_dict("records")}
    shown = {key[1:] for key in cells}
    groups = [group for group in errors.every_group() if group in shown]
    return {
        "traits": {trait: [name for own, name in groups if own == trait] for trait, _ in groups},
        "rows": {name: [cells.get((name, *group)) for group in groups] for name in order},
    }


def _levels(levels: pd.DataFrame) -> Rows:
    """Return each pipeline's scores over the cohorts of each input, best first."""
    rows = real_if_any(levels).query("input != 'any' and unit == 'any'")
    return rows.sort_values(["input", "adjusted_recall"], ascending=False, kind="stable").to_dict("records")


def _overall_exhibits(paths: Mapping[str, Path], tables: Mapping[str, pd.DataFrame], page: Path) -> Rows:
    seconds = tables["timings"]
    timed = {
        "ranking.tsv": _with(tables["ranking"], seconds.groupby("pipeline", as_index=False)["seconds"].mean()),
        "leaderboard.tsv": _with(tables["leaderboard"], seconds),
    }
    overall = []
    for exhibit in (one for one in exhibits("benchmark") if not one.analyses):
        name = exhibit.file
        drawn = tables["cohort_levels" if name == "spike_ins_and_cohorts.png" else "ranking"]
        is_blank = name.endswith(".png") and drawn.empty  # it only says that there is nothing to show
        if not is_blank and (item := exhibit_content(exhibit, paths[name], page, table=timed.get(name))):
            overall.append(item | {"caption": caption_of("benchmark", name)})
    return overall


def _with(table: pd.DataFrame, seconds: pd.DataFrame) -> pd.DataFrame:
    return table.merge(seconds, how="left") if len(table) else table


def _flags(name: str, entries: Mapping[str, Any]) -> str | None:
    """Return a pipeline's flags, or None for a command. Only this entry is loaded, since another may fail to."""
    pipeline = configured_pipelines({name: entries.get(name, {})}, 0).get(name)
    return pipeline.flags() if pipeline else None
