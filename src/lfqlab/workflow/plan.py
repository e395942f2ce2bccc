"""Which datasets a run uses, and which of them are at hand."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lfqlab.datasets import locate
from lfqlab.datasets.manifest import Manifest, find_manifests, read_manifest
from lfqlab.identify.engine import INSTALL, find_tandem
from lfqlab.layout import HOME
from lfqlab.messages.errors import InputError, choose
from lfqlab.settings.config import load_config, names_in
from lfqlab.studies import Analysis, Study, all_studies

RESULTS = Path("results")


class Plan:
    def __init__(self, overrides: Mapping[str, Any], conda: bool = False) -> None:
        self.has_engine = conda or find_tandem() is not None
        self.config = load_config(overrides)
        self.studies = [all_studies()[name] for name in self.config["studies"]]
        paths = find_manifests([HOME / "config" / "datasets", Path("config/datasets")])
        self.named = names_in(self.config["datasets"], everything=[])
        self._check_names(paths)
        self.manifests = {name: read_manifest(path) for name, path in paths.items()}
        self.selected: list[str] = list(dict.fromkeys([*(self.named or paths), *self.config["always"]]))
        self.lacking = cache(lambda name: locate.missing(self.manifests[name]))
        self.unavailable: dict[str, str] = {}  # filled in as the workflow asks after each dataset
        for name in filter(self.required, self.selected):
            self.insist(name, self.obstacle(name))
        if not os.access(RESULTS if RESULTS.exists() else ".", os.W_OK) or RESULTS.is_file():
            raise InputError(
                f"{RESULTS.absolute()}: not a folder that can be written; mend it, or work in another folder"
            )

    def _check_names(self, datasets: Mapping[str, Path]) -> None:
        listed = [*self.named, *self.config["always"]]
        for study in self.studies:
            keys = dict.fromkeys(key for analysis in study.analyses for key in analysis.keys)
            for key, names in self.lists(study).items():
                choose(keys, key, f"analysis in the configuration, key studies.{study.name}.analyses:")
                listed += names
        for name in listed:
            choose(datasets, name, "dataset in the configuration:")

    def manifest(self, name: str) -> Manifest:
        return choose(self.manifests, name, "dataset")

    def insist(self, name: str, reason: str | None) -> None:
        if reason:
            self.unavailable.clear()  # the error is the last word
            raise InputError(f"dataset {name} was asked for, and is unavailable: {reason}")

    def required(self, name: str) -> bool:
        """Asked for by name; or, with `require_data`, any dataset that the user is not expected to supply."""
        files = (entry for entry in self.manifests[name].files() if not entry.get("optional"))
        return name in self.named or (
            self.config["require_data"] and all(entry.keys() & {"url", "path"} for entry in files)
        )

    def obstacle(self, name: str) -> str | None:
        manifest = self.manifests[name]
        reasons = [locate.obstacle(manifest, self.lacking(name))]
        if not self.has_engine and manifest.needs_engine:
            reasons.append(f"X!Tandem is needed to search its spectra; {INSTALL}")
        return "; also, ".join(filter(None, reasons)) or None

    def needs_download(self, name: str) -> bool:
        return bool(self.lacking(name)) and self.obstacle(name) is None

    def lists(self, study: Study) -> dict[str, list[str]]:
        """The datasets that the configuration lists under each of a study's keys."""
        return self.config["studies"].get(study.name, {}).get("analyses", {})

    def datasets_of(self, study: Study, analysis: Analysis) -> list[str]:
        """The selected datasets that an analysis runs on."""
        listed = [name for key in analysis.keys for name in self.lists(study).get(key, [])]
        unlisted = [name for name in self.selected if analysis.also_on and analysis.also_on(self.manifests[name])]
        return [name for name in dict.fromkeys(unlisted + listed) if name in self.selected]

    def settings(self, study: Study, analysis: Analysis, dataset: str) -> dict[str, Any]:
        """What the analysis is given. `listed_as` is the key that the dataset is under, or else the last one."""
        own = {key: value for key, value in self.config["studies"].get(study.name, {}).items() if key != "analyses"}
        if len(analysis.keys) > 1:
            under = (key for key in analysis.keys if dataset in self.lists(study).get(key, []))
            own["listed_as"] = next(under, analysis.keys[-1])
        more = analysis.more_settings(self.config) if analysis.more_settings else {}
        return {"seed": self.config["seed"], "fdr": self.config["fdr"], **own, **more}

    def local_files(self, name: str, *roles: str, run: str | None = None) -> list[str]:
        """The manifest, the sheet, and the files whose changes Snakemake must watch. A checksum fixes the others."""
        manifest = self.manifests[name]
        entries = [entry for entry in manifest.files(*roles) if run is None or entry.get("run", run) == run]
        if "simulate" in manifest.content:
            found = [locate.simulated_folder(manifest) if entries else None]
        else:
            found = [locate.find(manifest, entry) for entry in entries if "url" not in entry or "path" in entry]
        return [str(path) for path in (manifest.path, manifest.sheet, *found) if path]

    def summary(self) -> str:
        lines = [f"  {name}: {reason}" for name, reason in sorted(self.unavailable.items())]
        return "\n".join(["These datasets were left out. The next run tries them again.", *lines]) if lines else ""
