"""Which datasets a run uses, and which of them are at hand."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lfqlab.benchmark import entrants
from lfqlab.config import load_config
from lfqlab.datasets import locate
from lfqlab.datasets.manifest import Manifest, find_manifests, read_manifest
from lfqlab.errors import InputError, choose
from lfqlab.identify.engine import INSTALL, find_tandem
from lfqlab.layout import HOME

RESULTS = Path("results")


class Plan:
    def __init__(self, overrides: Mapping[str, Any], conda: bool = False) -> None:
        self.has_engine = conda or find_tandem() is not None
        self.config = load_config(overrides)
        self.built_in, self.outside = entrants.built_in(self.config), entrants.outside(self.config)
        self.peers = entrants.peers_to_run(self.config)
        paths = find_manifests([HOME / "config" / "datasets", Path("config/datasets")])
        chosen = self.config["datasets"]
        if isinstance(chosen, str):
            chosen = [] if chosen == "all" else [name.strip() for name in chosen.split(",") if name.strip()]
        for name in (
            *chosen,
            *self.config["always"],
            *(name for study in self.config["studies"] for name in self._listed(study)),
        ):
            choose(paths, name, "dataset in the configuration:")
        self.manifests = {name: read_manifest(path) for name, path in paths.items()}
        self.selected: list[str] = list(dict.fromkeys([*(chosen or paths), *self.config["always"]]))
        self.named = set(chosen)
        self.lacking = cache(lambda name: locate.missing(self.manifests[name]))
        self.unavailable: dict[str, str] = {}  # filled in as the workflow asks after each dataset
        for name in filter(self.required, self.selected):
            self.insist(name, self.obstacle(name))
        if not os.access(RESULTS if RESULTS.exists() else ".", os.W_OK) or RESULTS.is_file():
            raise InputError(
                f"{RESULTS.absolute()}: not a folder that can be written; mend it, or work in another folder"
            )

    def manifest(self, name: str) -> Manifest:
        return choose(self.manifests, name, "dataset")

    def insist(self, name: str, reason: str | None) -> None:
        if reason:
            self.unavailable.clear()  # the error is the last word
            raise InputError(f"dataset {name} was asked for, and is unavailable: {reason}")

    def _listed(self, study: str) -> list[str]:
        return [name for names in self.config["studies"][study].get("analyses", {}).values() for name in names]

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

    def analyses(self, study: str) -> list[tuple[str, str]]:
        """Each analysis of a study with each selected dataset that it runs on."""
        listed = self.config["studies"].get(study, {}).get("analyses", {})
        compared = [name for name in self.selected if self.manifests[name].has_contrasts]
        if study == "benchmark":  # real data without truth still serve for null splits
            known = [name for name in compared if self.manifests[name].has_truth]
            real = [name for name in self.selected if self.manifests[name].provenance != "simulated"]
            split = [name for name in real if name in compared or self.manifests[name].can_be_split]
            listed = {"score": [name for name in self.selected if name in known + split], "truth": known}
        elif study == "comparisons":
            listed = {
                "compare": [
                    name for name in compared if not self.manifests[name].has_truth or name in listed.get("compare", [])
                ]
            }
        return [(analysis, name) for analysis, names in listed.items() for name in names if name in self.selected]

    def settings(self, study: str) -> dict[str, Any]:
        own = {key: value for key, value in self.config["studies"].get(study, {}).items() if key != "analyses"}
        return {"seed": self.config["seed"], "fdr": self.config["fdr"], **own}

    def entrants_on(self, name: str) -> list[str]:
        """The outside methods to run on a dataset, by their names in paths. Peers are run on real data alone."""
        manifest = self.manifests[name]
        entered = self.outside | (self.peers if manifest.provenance != "simulated" else {})
        return [entrants.slug(entrant) for entrant in entered if manifest.has_truth]

    def outside_settings(self, slug: str) -> dict[str, Any]:
        entries = self.outside | self.peers
        name = choose({entrants.slug(name): name for name in entries}, slug, "outside method")
        own = {"name": name, "entry": entries[name], "scripts": entrants.scripts_of(entries[name])}
        return {"seed": self.config["seed"], "fdr": self.config["fdr"], **own}

    def summary_settings(self) -> dict[str, Any]:
        stored = [name for name in self.config["peers"] if name not in self.peers | self.config["pipelines"]]
        return self.settings("benchmark") | {"stored_peers": stored, "developed_on": entrants.developed_on(self.config)}

    def role(self, name: str) -> str:
        """A dataset's part in the Leitch study."""
        listed = self.config["studies"].get("leitch2012", {}).get("analyses", {})
        return "control" if name in listed.get("control", []) else "disease"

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
