"""results/report.html: the answer, then each table and figure, then the provenance."""

import json
import platform
from collections.abc import Collection, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from lfqlab.layout import HOME
from lfqlab.report import html
from lfqlab.report.answer import advice, standings, two_sentences
from lfqlab.studies.published import read_published
from lfqlab.tables.files import read_table

Exhibit = dict[str, Any]

TITLES = {
    "milac2012": "Milac et al. 2012: spectral count against ion abundance",
    "leitch2012": "Leitch et al. 2012: three models of spectral counts",
    "plpe": "The PLPE vignette: paired tests with pooled errors",
    "wu2013": "Wu et al. 2013: the claims of a review",
    "benchmark": "The leaderboard",
    "comparisons": "The datasets' own comparisons",
}
CLAIMS = {
    "milac2012": "background_falls_in_highest",
    "leitch2012": "quasi_poisson_more_than_negative_binomial",
    "wu2013": "t_best_from_three",
}
KEY_FIGURES = {
    "milac2012": "table2_calls.png",
    "leitch2012": "figure4_p_values.png",
    "plpe": "variance_curve.png",
    "wu2013": "replicates.png",
    "benchmark": "power_and_fdp.png",
}
MOST_ROWS = 40
PROVENANCES = ("original", "reprocessed", "stand-in", "simulated")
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
        if exhibit := _exhibit(path, study, published.get(study), about):
            sections.setdefault(study, {}).setdefault("".join(dataset), []).append(exhibit)
    ranking = next((read_table(path) for path in files if path.name == "ranking.tsv"), pd.DataFrame())
    if ranking.empty:  # the summary's figures only say that there is nothing to show
        sections.get("benchmark", {})[""] = [one for one in sections.get("benchmark", {}).get("", []) if "table" in one]
    ran = scorecard[scorecard["verdict"] != "not-run"]
    papers = {
        study: {
            "sentences": two_sentences(rows, CLAIMS.get(study, "")),
            "figure": _take_figure(sections.get(study, {}), KEY_FIGURES[study], datasets),
            "findings": standings(rows),
            "numbers": ran[(ran["study"] == study) & (ran["kind"] == "value")]
            .groupby(["dataset", "provenance", "verdict"], sort=False)
            .size(),
        }
        for study, rows in scorecard.groupby("study", sort=False)
        if study in sections
    }
    return html.render(
        "report.html",
        titles=TITLES,
        advice=advice(ranking, config.get("pipelines", {})),
        picture=_take_figure(sections.get("benchmark", {}), KEY_FIGURES["benchmark"], datasets),
        doubts=[doubt for about in datasets.values() for doubt in about.get("doubts", [])],
        papers=papers,
        idle=[study for study in published if study not in papers],
        sections={study: parts for study, parts in sections.items() if any(parts.values())},
        datasets=datasets,
        unavailable=unavailable,
        scorecard=html.grid(ran.drop(columns=["kind", "statement"])),
        versions={"Python": platform.python_version()} | {name: version(name) for name in PACKAGES},
        config=yaml.safe_dump(
            _as_run(config, datasets), sort_keys=False, default_flow_style=None, allow_unicode=True, width=110
        ),
    )


def _as_run(config: Mapping[str, Any], datasets: Collection[str]) -> dict[str, Any]:
    """The settings, without the names of the datasets that took no part."""

    def pruned(key: str, value: Any, within: str = "") -> Any:
        if isinstance(value, Mapping):
            is_by_dataset = key == "contrasts"
            return {
                name: pruned(name, own, key) for name, own in value.items() if not is_by_dataset or name in datasets
            }
        is_of_datasets = within == "analyses" or key in ("developed_on", "always")
        return [name for name in value if name in datasets] if is_of_datasets else value

    return pruned("", config)


def _take_figure(parts: dict[str, list[Exhibit]], name: str, datasets: Mapping[str, Any]) -> Exhibit | None:
    """That figure of the dataset nearest to the paper's own, which then leaves its place among the details."""
    for dataset in sorted(parts, key=lambda own: PROVENANCES.index(datasets[own]["provenance"]) if own else 0):
        for exhibit in parts[dataset]:
            if Path(exhibit["path"]).name == name:
                parts[dataset].remove(exhibit)
                return exhibit
    return None


def _exhibit(path: Path, study: str, published: pd.DataFrame | None, about: Mapping[str, Any]) -> Exhibit | None:
    """None for an empty table, whose caption would speak of work that was not done."""
    text = (HOME / "workflow" / "report" / study / f"{path.stem}.rst").read_text(encoding="utf-8")
    proxy = "counts are a proxy; " * bool(about.get("count_is_proxy"))
    source = f"{about['provenance'].capitalize()} data; {proxy}" if about else ""
    exhibit: Exhibit = {"caption": html.caption(text), "path": path.as_posix(), "source": source}
    if path.suffix == ".png":
        return exhibit | {"image": html.image(path.read_bytes())}
    printed = None if published is None else _printed_table(published, path.stem.removesuffix("_refitted"), about)
    table = read_table(path)
    if table.empty:
        return None
    if study == "benchmark" and path.stem in ("ranking", "leaderboard"):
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
