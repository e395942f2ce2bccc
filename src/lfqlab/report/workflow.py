"""results/report.html: the answer, then each table and figure, then the provenance."""

import json
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from lfqlab.output import read_table
from lfqlab.report import html
from lfqlab.report.answer import advice, answer
from lfqlab.studies import all_studies
from lfqlab.studies.published import read_published

MOST_ROWS = 40
PACKAGES = ("lfqlab", "snakemake", "numpy", "scipy", "pandas", "statsmodels", "matplotlib", "lxml", "rdata")


def workflow_report(
    scorecard_file: Path,
    files: Sequence[Path],
    abouts: Sequence[Path],
    published_files: Sequence[Path],
    unavailable: Mapping[str, str],
    config: Mapping[str, Any],
) -> str:
    """`files` are the tables and figures to show, each at results/<study>/[<dataset>/]<name>."""
    scorecard = read_table(scorecard_file).fillna({"note": ""})
    datasets = {about["name"]: about for about in (json.loads(path.read_text(encoding="utf-8")) for path in abouts)}
    published = {path.stem: read_published(path) for path in published_files}
    sections: dict[str, dict[str, list[dict[str, Any]]]] = {}
    for path in files:
        study, *dataset, _ = path.relative_to(scorecard_file.parent).parts
        about = datasets.get("".join(dataset), {})
        exhibit = _exhibit(path, study, published.get(study), about)
        sections.setdefault(study, {}).setdefault("".join(dataset), []).append(exhibit)
    return html.render(
        "report.html",
        titles={name: study.title for name, study in all_studies().items()},
        answers={study: answer(rows) for study, rows in scorecard.groupby("study", sort=False)},
        sections=dict(sorted(sections.items(), key=lambda section: section[0] != "benchmark")),
        advice=advice(read_table(ranking))
        if (ranking := next((path for path in files if path.name == "ranking.tsv"), None))
        else None,
        datasets=datasets,
        unavailable=unavailable,
        scorecard=html.grid(scorecard[scorecard["verdict"] != "not-run"].drop(columns=["kind", "statement"])),
        versions={"Python": platform.python_version()} | {name: version(name) for name in PACKAGES},
        config=yaml.safe_dump(dict(config), sort_keys=False, default_flow_style=None, allow_unicode=True, width=110),
    )


def _exhibit(path: Path, study: str, published: pd.DataFrame | None, about: Mapping[str, Any]) -> dict[str, Any]:
    text = all_studies()[study].caption(path.name).read_text(encoding="utf-8")
    exhibit: dict[str, Any] = {"caption": html.caption(text), "path": path.as_posix()}
    if path.suffix == ".png":
        return exhibit | {"image": html.image(path.read_bytes())}
    printed = None if published is None else _printed_table(published, path.stem.removesuffix("_refitted"), about)
    table = read_table(path)
    if study == "benchmark" and path.stem in ("ranking", "leaderboard") and len(table):
        seconds = read_table(path.with_name("timings.tsv"))
        means = seconds.groupby("pipeline", as_index=False)["seconds"].mean()
        table = table.merge(seconds if path.stem == "leaderboard" else means, how="left")
    return exhibit | {
        "table": html.grid(table, None if len(table) <= 3 * MOST_ROWS or study == "benchmark" else MOST_ROWS),
        "printed": printed,
    }


def _printed_table(published: pd.DataFrame, stem: str, about: Mapping[str, Any]) -> dict[str, Any] | None:
    """The paper's table, rebuilt from items named <table>.<row>.<column>. A '?' marks a cell that is not settled."""
    own = published["original"].isin([about.get("name"), about.get("stands_for")])
    items = published[own & (published["kind"] != "finding") & published["item"].str.startswith(f"{stem}.")]
    if items.empty:
        return None
    place = items["item"].str.removeprefix(f"{stem}.").str.rsplit(".", n=1, expand=True)
    cells = items["published"].where(items["kind"] != "unsettled", items["published"] + "?")
    table = cells.set_axis(pd.MultiIndex.from_frame(place)).unstack().loc[place[0].unique(), place[1].unique()]
    return html.grid(table.rename(index=lambda row: row.replace(".", " ")).reset_index(names=""))
