"""Which datasets a run uses, and which of them can be had."""

import os
import re
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from lfqlab.datasets import locate
from lfqlab.datasets.checksums import RECORD, recorded
from lfqlab.datasets.files import name_in_address
from lfqlab.datasets.manifest import SHEET_ENDINGS, Manifest, find_manifests, read_manifest
from lfqlab.datasets.search_settings import check_spectra, search_settings
from lfqlab.datasets.truth import check_amounts, check_spikes_in_fasta
from lfqlab.installation import INSTALL_TANDEM, find_tandem
from lfqlab.layout import HOME
from lfqlab.messages import InputError, choose, counted, listing, quiet
from lfqlab.readers.fasta import read_fasta
from lfqlab.settings.config import default_config, load_config, names_in
from lfqlab.settings.papers import find_papers
from lfqlab.wording import for_the_workflow
from lfqlab.workflow.downloads import Downloads

RESULTS, OWN_DATASETS = Path("results"), Path("config/datasets")
WILDCARD = re.compile(r"\{\s*\w+\s*(,.*)?\}")  # what Snakemake takes for one, in any path


class Plan:
    """The configuration and the manifests of a run, and what its targets have asked of them so far."""

    def __init__(
        self,
        overrides: Mapping[str, Any],
        *,
        in_module: bool = False,
        under_conda: bool = False,
        dry_run: bool = False,
        runs_jobs: Callable[[], bool] = lambda: False,
    ) -> None:
        # Under conda, the search engine comes with its rule.
        self.has_engine = under_conda or find_tandem() is not None
        self.downloads = Downloads(dry_run, runs_jobs)
        self.config = load_config(overrides, in_module)
        self.recorded_before = recorded()
        self.papers = find_papers()  # those that are switched off too
        self.studies: dict[str, Any] = default_config(self.papers)["studies"] | self.config["studies"]
        paths = find_manifests([HOME / "config" / "datasets", OWN_DATASETS.absolute()])
        self.named, self.skipped = (names_in(self.config[key], everything=[]) for key in ("datasets", "skip"))
        self._check_names(paths)
        self.manifests: dict[str, Manifest] = {}
        self.faults: dict[str, InputError] = {}  # of the datasets whose manifest or sample sheet cannot be read
        for name, path in paths.items():
            try:
                self.manifests[name] = _read_for_planning(path)
            except InputError as error:
                self.faults[name] = error.at(path)
        unasked = [name for name, manifest in self.manifests.items() if manifest.only_when_named]
        every = [name for name in paths if name not in unasked]
        wanted = list(dict.fromkeys([*(self.named or every), *self.config["always"]]))
        self.selected: list[str] = [name for name in wanted if name in self.manifests]
        self.faulty: list[str] = [name for name in wanted if name in self.faults and name not in self.skipped]
        for name in self.faulty:
            if name in self.named or self.config["require_data"]:
                raise self.faults[name]
        self.search_settings = cache(self._search_settings)
        self.lacking = cache(lambda name: locate.missing(self.manifests[name]))
        self.obstacle, self.why_not = cache(self._obstacle), cache(self._why_not)
        self.pages: set[str] = set()  # the reports that the targets have asked for
        self.asked_studies: set[str] = set()  # those whose tables the targets have asked for
        self.unavailable: dict[str, str] = {}  # filled in as the targets ask after each dataset
        self.considered: set[str] = set()  # every dataset that they have asked after
        self.was_refused = False  # whether a target could not be planned
        for name in filter(self.is_required, self.selected):
            self.insist(name, self.obstacle(name))
        if not os.access(RESULTS if RESULTS.exists() else ".", os.W_OK) or RESULTS.is_file():
            remedy = "check its permissions, or work in another folder"
            raise InputError("not a folder that can be written", place=RESULTS.absolute(), remedy=remedy)

    def _check_names(self, datasets: Mapping[str, Path]) -> None:
        for paper in self.papers.values():
            for analysis, names in self.lists(paper.name).items():
                for name in (name for name in names if name in paper.analyses[analysis].datasets):
                    choose(datasets, name, "dataset", paper.key("analyses", analysis, "datasets"))
        listed = [name for study in self.studies for names in self.lists(study).values() for name in names]
        entries = (*self.config["pipelines"].values(), *self.config["peers"].values())
        listed += [name for entry in entries for name in entry.get("developed_on", [])]
        for name in [*self.named, *self.skipped, *self.config["always"], *listed]:
            choose(datasets, name, "dataset in the configuration:")

    def manifest(self, name: str) -> Manifest:
        """Return the manifest of a dataset that a job is to read, or refuse a dataset that cannot be had."""
        if name in self.faults:
            raise self.faults[name]
        manifest = choose(self.manifests, name, "dataset")
        self.insist(name, self.obstacle(name))
        self.downloads.begin(manifest, self.lacking(name))
        return manifest

    def insist(self, name: str, reason: str | None) -> None:
        if reason:
            raise InputError(f"dataset {name} was asked for, and is unavailable: {reason}")

    def is_required(self, name: str) -> bool:
        """Return whether the run fails without the dataset: it was named, or `require_data` covers it."""
        files = (entry for entry in self.manifests[name].files() if not entry.optional)
        has_addresses = all(entry.url or entry.path for entry in files)
        return name not in self.skipped and (name in self.named or (self.config["require_data"] and has_addresses))

    def _search_settings(self, name: str) -> dict[str, Any]:
        with quiet():  # the rule `search_settings` gives the notes
            return search_settings(self.manifests[name]).values

    def _obstacle(self, name: str) -> str | None:
        """Return why a dataset cannot be had, with the remedy, as far as that is known without asking a server."""
        manifest = self.manifests[name]
        obstacle = locate.obstacle(manifest, self.lacking(name))
        reasons = [for_the_workflow(obstacle) if obstacle else None, _path_with_braces(manifest)]
        if not self.has_engine and manifest.needs_engine:
            reasons.append(f"X!Tandem is needed to search its spectra; {INSTALL_TANDEM}")
        try:
            if manifest.needs_engine:
                self.search_settings(name)
            elif manifest.spectra:
                check_spectra(manifest)
            if manifest.spectra and not obstacle:
                self._check_design_and_truth(manifest)
        except InputError as error:
            reasons.append(for_the_workflow(error.note))
        return "; also, ".join(filter(None, reasons)) or None

    def _check_design_and_truth(self, manifest: Manifest) -> None:
        """Refuse now what `prepare` would refuse only after every run had been downloaded and searched."""
        with quiet():  # the jobs give the notes
            check_amounts(manifest, manifest.checked_sheet().conditions)
            is_to_start = self.downloads.dry_run or self.lacking(manifest.name)  # a FASTA is slow to read
            if is_to_start and manifest.truth.get("spikes") and not manifest.files("matches", "annotation"):
                paths = [None if entry.simulated else locate.find(manifest, entry) for entry in manifest.files("fasta")]
                if paths and all(paths):
                    check_spikes_in_fasta(manifest, read_fasta(*filter(None, paths))["protein"])

    def _why_not(self, name: str) -> str | None:
        if name in self.skipped:
            return "the configuration's 'skip' leaves it out; remove it there"
        if name in self.faults:
            return for_the_workflow(self.faults[name].note)
        manifest = self.manifests[name]
        return self.obstacle(name) or self.downloads.why_not(manifest, self.lacking(name), self.is_required(name))

    def is_available(self, name: str) -> bool:
        """Return whether the run can have a dataset. If not, the reason is kept in `unavailable`."""
        self.considered.add(name)
        if reason := self.why_not(name):
            self.unavailable[name] = reason
            if name in self.manifests and self.is_required(name):
                self.insist(name, reason)
        return not reason

    def available(self) -> list[str]:
        return list(filter(self.is_available, self.selected))

    def of_interest(self) -> list[str]:
        """Return the datasets whose every note is shown: the user's own, and those that were asked for by name."""
        unasked = (name for name in self.selected if name not in self.config["always"])
        return [*self.named, *(name for name in unasked if self.manifests[name].is_users_own)]

    def lists(self, study: str) -> dict[str, list[str]]:
        """Return the datasets that the configuration lists under each of a study's analyses."""
        return self.config["studies"].get(study, {}).get("analyses", {})

    def listed(self, study: str, *analyses: str) -> list[str]:
        """Return the datasets that are listed under any of these analyses, and that this run has."""
        names = dict.fromkeys(name for analysis in analyses for name in self.lists(study).get(analysis, []))
        return [name for name in names if name in self.selected and self.is_available(name)]

    def settings(self, study: str, *keys: str) -> dict[str, Any]:
        """Return settings of a study or of the run. A rule names those that it uses, so that no other reruns it."""
        return {key: (self.config | self.studies[study])[key] for key in keys}

    def label(self, name: str) -> str:
        manifest = self.manifests.get(name)  # a rule of the user's may have datasets of its own
        return f"{name} ({manifest.provenance} data)" if manifest else name

    def left_out(self) -> list[str]:
        """Return the terminal's lines about the datasets that could not be had, or only in part."""
        lines = [f"  {name}: {reason}" for name, reason in sorted(self.unavailable.items()) if name not in self.faults]
        if lines:
            lines.insert(0, "These datasets were left out. The next run tries them again.")
        for manifest in (self.manifests[name] for name in self.selected if self.manifests[name].supplied_parts):
            remarks = [manifest.part, locate.unfinished_parts(manifest)]
            lines.append(f"Only a part of {manifest.name} is available: {'; '.join(filter(None, remarks))}.")
        return lines

    def new_checksums(self) -> list[str]:
        """Return the terminal's line about the checksums that this run's downloads have recorded."""
        names = [name_in_address(url) for url in recorded() if url not in self.recorded_before]
        line = (
            f"No checksum was given for {counted(len(names), 'file')} ({listing(names, 3)}). The SHA-256 of each is "
            f"now recorded in {RECORD}, and later runs are held to it. Keep that file with your manifests."
        )
        return [line] if names else []

    def unread_sheets(self) -> list[str]:
        """Return the terminal's lines about sheets in the user's folder that a shipped manifest does not look for."""
        shipped = [
            name for name in self.selected if self.manifests[name].path.parent.resolve() != OWN_DATASETS.resolve()
        ]
        sheets = [(name, OWN_DATASETS / (name + ending)) for name in shipped for ending in SHEET_ENDINGS]
        return [
            f"warning: {sheet} is not read, since no manifest is beside it; copy {self.manifests[name].path} there"
            for name, sheet in sheets
            if sheet.is_file()
        ]

    def faulty_manifests(self) -> list[str]:
        """Return the terminal's lines about the datasets whose manifest or sample sheet cannot be read."""
        lines = [f"  {name}: {for_the_workflow(error.note)}" for name, error in self.faults.items()]
        return ["These datasets cannot be used until an error is corrected:", *lines] if lines else []


def _read_for_planning(path: Path) -> Manifest:
    """Read a manifest, and as much of its sample sheet as the choice of datasets needs, so that faults show now."""
    with quiet():  # `prepare` gives the notes
        manifest = locate.supplied_part(read_manifest(path))
        _ = manifest.has_contrasts or manifest.can_be_split
    return manifest


def _path_with_braces(manifest: Manifest) -> str | None:
    """Return the objection to a file of the dataset whose path Snakemake cannot take as a job's input."""
    paths = [manifest.path, manifest.sheet_path]
    for entry in manifest.files():
        if entry.is_downloaded:
            paths.append(Path(entry.name))
        elif not entry.simulated and (found := locate.find(manifest, entry)):
            paths.append(found.absolute())
    for path in paths:
        if braces := WILDCARD.search(str(path)):
            return f"Snakemake takes {braces[0]} in {path} for a wildcard; rename it without the braces"
    return None
