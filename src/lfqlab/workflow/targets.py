"""What each study's target asks for: its files, and the datasets that each of its analyses runs on."""

from pathlib import Path
from typing import Any

from lfqlab.datasets.manifest import Manifest
from lfqlab.installation import package_versions, release
from lfqlab.studies.contents import exhibits
from lfqlab.workflow.plan import Plan

SCORE_PARTS = ("scores", "curves", "seconds", "reasons", "errors")
PAGES = {
    "papers": ("The papers", "report.html"),
    "benchmark": ("The leaderboard", "benchmark/report.html"),
    "comparisons": ("The datasets' own comparisons", "comparisons/report.html"),
}


def papers(plan: Plan) -> list[str]:
    """Return the names of the papers that the configuration has not switched off."""
    return [study for study in plan.config["studies"] if study in plan.papers]


def files_of(plan: Plan, study: str) -> list[str]:
    """Return the paths of a study's tables and figures, on the datasets that can be had."""
    files = [f"results/{study}/scorecard.tsv"] if study in plan.papers else []
    for exhibit in exhibits(study):
        datasets = [name for analysis in exhibit.analyses for name in datasets_of(plan, study, analysis)]
        folders = [f"{study}/{name}" for name in dict.fromkeys(datasets)] if exhibit.analyses else [study]
        files += [f"results/{folder}/{name}" for folder in folders for name in exhibit.files]
    return files


def datasets_on(plan: Plan, page: str) -> list[str]:
    """Return the datasets that a report is about, whether or not they can be had."""
    studies = papers(plan) if page == "papers" else [page]
    listed = {name for study in studies for names in plan.lists(study).values() for name in names}
    rules = [SUITS[analysis] for analysis in CHOOSING_ANALYSES.get(page, [])]
    return [name for name in plan.selected if name in listed or any(suits(plan.manifests[name]) for suits in rules)]


def recorded_studies(plan: Plan) -> list[str]:
    """Return the studies that results/provenance.json describes: those that this run asks for, or else all."""
    return [name for name in plan.config["studies"] if name in plan.asked_studies or not plan.asked_studies]


def run_settings(plan: Plan) -> dict[str, Any]:
    """Return the configuration and the software, as the record of a run states them."""
    return {"config": plan.config, "lfqlab": release(), "packages": package_versions()}


def page_settings(plan: Plan, page: str) -> dict[str, Any]:
    """Return a report's settings, with links to the other reports and the record, if they exist or are to be made."""
    others = [
        name for name in PAGES if name != page and (name in plan.pages or Path("results", PAGES[name][1]).exists())
    ]
    up = "" if page == "papers" else "../"
    has_record = plan.asked_studies or Path("results/provenance.json").exists()  # every study's target asks for it
    return run_settings(plan) | {
        "record_link": f"{up}provenance.json" if has_record else None,
        "links": {PAGES[name][0]: up + PAGES[name][1] for name in others},
        "unavailable": {
            name: plan.unavailable[name]
            for name in [*datasets_on(plan, page), *plan.faulty]
            if not plan.is_available(name)
        },
        "of_interest": plan.of_interest(),
        "analyses": {study: {key: plan.listed(study, key) for key in plan.lists(study)} for study in papers(plan)},
    }


def datasets_of(plan: Plan, study: str, analysis: str) -> list[str]:
    """Return an analysis's datasets: those that it chooses itself, and then those that the configuration lists."""
    suits = SUITS.get(analysis)
    chosen = [name for name in plan.selected if suits and suits(plan.manifests[name]) and plan.is_available(name)]
    return list(dict.fromkeys(chosen + plan.listed(study, analysis)))


def _can_be_scored_by_truth(manifest: Manifest) -> bool:
    return manifest.leaderboard and manifest.has_truth and manifest.has_contrasts


def _can_be_scored(manifest: Manifest) -> bool:
    """Return whether a dataset has known changes, or is real data whose conditions can be halved as null splits."""
    may_be_halved = manifest.leaderboard and manifest.provenance != "simulated" and manifest.alike is None
    return _can_be_scored_by_truth(manifest) or (may_be_halved and (manifest.has_contrasts or manifest.can_be_split))


def _can_have_trials(manifest: Manifest) -> bool:
    return manifest.leaderboard and manifest.is_cohort and (manifest.has_contrasts or manifest.can_be_split)


def _needs_a_comparison(manifest: Manifest) -> bool:
    return manifest.has_contrasts and (manifest.asks_for_one_model or not manifest.has_truth)


# The analyses that choose their own datasets, each with its test of a manifest, and the reports that show them.
SUITS = {
    "scores": _can_be_scored,
    "cohorts": _can_have_trials,
    "truth": _can_be_scored_by_truth,
    "compare": _needs_a_comparison,
}
CHOOSING_ANALYSES = {"benchmark": ["scores", "cohorts"], "comparisons": ["compare"]}


def has_one_model(plan: Plan, dataset: str) -> bool:
    return plan.manifests[dataset].asks_for_one_model
