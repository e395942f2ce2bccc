"""The leaderboard's page, and the page of the datasets' own comparisons."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.benchmark.standing import what_to_use
from lfqlab.report import html
from lfqlab.report.shown import About, caption_of, provenance, shown
from lfqlab.studies.contents import exhibits
from lfqlab.tables.files import read_table


def _by_dataset(study: str, files: Sequence[Path], datasets: Mapping[str, About]) -> dict[str, list[dict[str, Any]]]:
    paths = {(path.parent.name, path.name): path for path in files}
    sections: dict[str, list[dict[str, Any]]] = {}
    for name, about in datasets.items():
        for exhibit in (one for one in exhibits(study) if one.analyses and (name, one.file) in paths):
            if item := shown(paths[name, exhibit.file], about):
                sections.setdefault(name, []).append(item | {"caption": caption_of(study, exhibit.file)})
    return sections


def comparisons_page(files: Sequence[Path], datasets: Mapping[str, About], settings: Mapping[str, Any]) -> str:
    sections = _by_dataset("comparisons", files, datasets)
    return html.render("datasets.html", sections=sections, **provenance(datasets, settings))


def leaderboard_page(files: Sequence[Path], datasets: Mapping[str, About], settings: Mapping[str, Any]) -> str:
    paths = {path.name: path for path in files}
    ranking, seconds = read_table(paths["ranking.tsv"]), read_table(paths["timings.tsv"])
    timed = {
        "ranking.tsv": _with(ranking, seconds.groupby("pipeline", as_index=False)["seconds"].mean()),
        "leaderboard.tsv": _with(read_table(paths["leaderboard.tsv"]), seconds),
    }
    overall = []
    for name in (exhibit.file for exhibit in exhibits("benchmark") if not exhibit.analyses):
        is_blank = name.endswith(".png") and ranking.empty  # it only says that there is nothing to show
        if not is_blank and (item := shown(paths[name], table=timed.get(name))):
            overall.append(item | {"caption": caption_of("benchmark", name)})
    return html.render(
        "leaderboard.html",
        advice=what_to_use(ranking, settings["config"].get("pipelines", {})),
        overall=overall,
        sections=_by_dataset("benchmark", files, datasets),
        **provenance(datasets, settings),
    )


def _with(table: pd.DataFrame, seconds: pd.DataFrame) -> pd.DataFrame:
    return table.merge(seconds, how="left") if len(table) else table
