"""What the workflow's three pages share: a table or figure ready for a template, and the provenance of the data."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from lfqlab.datasets.dataset import load_manifest
from lfqlab.datasets.manifest import Manifest
from lfqlab.messages import Weight
from lfqlab.report import html
from lfqlab.report.provenance import provenance_of
from lfqlab.settings.config import names_in
from lfqlab.settings.papers import Exhibit
from lfqlab.studies.contents import caption_file, exhibits, read_caption
from lfqlab.tables.files import read_table
from lfqlab.tables.markdown import read_page

Notes = Mapping[str | None, Sequence[tuple[Weight, str]]]  # by dataset, gravest first; None is the run as a whole


def read_manifests(abouts: Sequence[Path]) -> dict[str, Manifest]:
    """Return the manifests that these prepared datasets' about.json record, by name."""
    return {manifest.name: manifest for manifest in map(load_manifest, abouts)}


def caption_of(study: str, name: str) -> html.Caption:
    return html.caption(*read_caption(caption_file(study, name)))


def exhibit_content(
    exhibit: Exhibit, path: Path, page: Path, manifest: Manifest | None = None, table: pd.DataFrame | None = None
) -> dict[str, Any] | None:
    """Return the table or figure at `path` as the `content` macro takes it, or None for an empty table."""
    files = [file for name in exhibit.files if (file := path.parent / name).is_file()]
    source = f"{manifest.provenance.capitalize()} data" if manifest else ""
    if manifest and manifest.count_is_proxy:
        source += ", whose spectral counts are only approximate"
    item = {"files": files, "links": html.links(files, page), "source": source}
    if path.suffix == ".png":
        return item | {"image": html.image(path)}
    if path.suffix == ".md":
        return item | {"blocks": [one if isinstance(one, str) else html.grid(one) for one in read_page(path).blocks]}
    table = read_table(path) if table is None else table
    return None if table.empty else item | {"table": html.grid(table)}


def exhibits_by_dataset(
    study: str, files: Sequence[Path], datasets: Mapping[str, Manifest], page: Path
) -> dict[str, list[dict[str, Any]]]:
    """Return each dataset's own tables and figures, with their captions."""
    paths = {(path.parent.name, path.name): path for path in files}
    sections: dict[str, list[dict[str, Any]]] = {}
    for name, manifest in datasets.items():
        for exhibit in (one for one in exhibits(study) if one.analyses and (name, one.file) in paths):
            if item := exhibit_content(exhibit, paths[name, exhibit.file], page, manifest):
                caption = caption_of(study, exhibit.file).with_links(item["files"], page)
                sections.setdefault(name, []).append(item | {"caption": caption})
    return sections


def comparisons_page(files: Sequence[Path], datasets: Mapping[str, Manifest], settings: Mapping[str, Any]) -> str:
    """Return the page of the datasets' own comparisons, which has nothing but what all the pages share."""
    sections = exhibits_by_dataset("comparisons", files, datasets, settings["page"])
    return html.render("datasets.html", sections=sections, **provenance(datasets, settings))


def with_record(
    settings: Mapping[str, Any], abouts: Sequence[Path], program_outputs: Sequence[Path], notes: Notes, page: Path
) -> dict[str, Any]:
    """Return a page's settings with its jobs' `notes`, the `record` of what made its results, and its own path."""
    record = provenance_of(read_manifests(abouts), settings, program_outputs)
    return {**settings, "notes": notes, "record": record, "page": page}


def provenance(datasets: Mapping[str, Manifest], settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return what workflow.html shows on every page: the notes, the data, the software and the settings."""
    config = _as_run(settings["config"], datasets)
    return {
        "datasets": datasets,
        **_notes_by_section(settings["notes"], datasets, settings["of_interest"]),
        "asked_for": names_in(settings["config"]["datasets"], everything=[]),
        "unavailable": settings["unavailable"],
        "links": settings["links"],
        "record": settings["record"],
        "record_link": settings["record_link"],
        "config": yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=110),
    }


def _notes_by_section(notes: Notes, datasets: Mapping[str, Manifest], of_interest: Collection[str]) -> dict[str, Any]:
    """Sort the notes into the sections of workflow.html.

    The page opens with every note about the datasets of interest (see `Plan.of_interest`), and with the failures on the
    others. Failures and warnings go in `to_check`, and the rest in `assumed`. `warned` names the other datasets that
    have warnings. The end of the page has all the `notes`, folded under their datasets.
    """
    to_check: dict[str, list[str]] = {}
    assumed: dict[str, list[str]] = {}
    warned = []
    for name, lines in notes.items():
        manifest = datasets.get(name or "")
        label = f"{name} ({manifest.provenance} data)" if manifest else name or "This run"
        shows_every_note = name in of_interest or not manifest
        for weight, text in lines:
            if weight is Weight.FAILURE or (shows_every_note and weight is Weight.WARNING):
                to_check.setdefault(label, []).append(text)
            elif shows_every_note:
                assumed.setdefault(label, []).append(text)
            elif weight is Weight.WARNING:
                warned.append(name)
    by_dataset = {name: [(weight >= Weight.WARNING, text) for weight, text in lines] for name, lines in notes.items()}
    return {"to_check": to_check, "assumed": assumed, "warned": sorted(set(map(str, warned))), "notes": by_dataset}


def _as_run(config: Mapping[str, Any], datasets: Collection[str]) -> dict[str, Any]:
    """Return the settings without the names of the datasets that took no part."""
    lists = (names for study in config["studies"].values() for names in study.get("analyses", {}).values())
    absent = {name for names in lists for name in names if name not in datasets}

    def prune(key: str, value: Any, within: str = "") -> Any:
        if isinstance(value, Mapping):
            return {name: prune(name, own, key) for name, own in value.items() if name not in absent}
        is_of_datasets = within == "analyses" or key in ("developed_on", "always")
        return [name for name in value if name in datasets] if is_of_datasets else value

    return prune("", config)
