"""What each study's target asks for: its files, and the datasets that each of its analyses runs on."""

from pathlib import Path
from typing import Any

from lfqlab.datasets.comparisons import asks_for_one_model
from lfqlab.datasets.manifest import Manifest
from lfqlab.layout import HOME
from lfqlab.messages.errors import InputError
from lfqlab.workflow.plan import Plan

PAPERS = ("milac2012", "leitch2012", "plpe", "wu2013")
SCORE_PARTS = ("scores", "curves", "seconds", "reasons")

_OF_TWO_GROUPS = """table1.tsv fdr_counts.tsv figure1_means.png figure2_mean_variance.png figure3_venn_top150.png
    figure4_p_values.png figure5_qspec.png figure6_quasi_poisson.png figure7_negative_binomial.png
    section5_liberality.tsv section5_zero_variance.tsv section5_group_of_zeros.tsv"""
# By study and analysis, under results/STUDY/DATASET/. An analysis of a paper is a key of the configuration.
BY_DATASET = {
    "milac2012": {
        "spike_in": """table1.tsv table2.tsv table2_calls.png table2_median_ratio.tsv table2_more_permutations.tsv
            t_variant.tsv figure5_p_values.png figure6_tau.png figure7_stratified_w.png""",
        "interference": """table3.tsv table3_by_width.tsv figure8_distance.png figure9_ion_competition.png
            figure10_distances.png w_by_retention_time.png""",
        "feature": "figure1_feature.png fits.tsv",
        "mixtures": "figure2_design.png figure3_roc.png roc_areas.tsv",
        "semi_tryptic": "figure4_semi_tryptic.png",
    },
    "leitch2012": {
        "printed": "table1_refitted.tsv section5_vectors.tsv",
        "control": _OF_TWO_GROUPS,
        "disease": _OF_TWO_GROUPS,
        "validated": "validated.tsv figure8_venn_validated.png",
    },
    "plpe": {"vignette": "statistics.tsv ma_plot.png variance_curve.png"},
    "wu2013": {
        "indices": "index_accuracy.tsv indices_against_amounts.png",
        "tests": "counts_against_intensities.tsv tests_by_replicates.tsv replicates.png",
        "shared": "shared_peptides.tsv evidence_classes.tsv",
        "alignment": "alignment.tsv run_similarity.png",
    },
    "benchmark": {"scores": "scores.tsv nulls.tsv", "truth": "observed_against_expected.png truth_check.tsv"},
    "comparisons": {"compare": "summary.tsv volcano.png p_values.png missing_values.png run_correlations.png"},
}
OVER_ALL_DATASETS = dict.fromkeys(PAPERS, "scorecard.tsv") | {
    "benchmark": """power_and_fdp.png ranking.tsv by_kind.tsv nominal_against_realised.png timings.tsv
        true_positives_against_fdp.png leaderboard.tsv calibration.tsv left_out.tsv"""
}


def files_of(plan: Plan, study: str) -> list[str]:
    files = [f"results/{study}/{name}" for name in OVER_ALL_DATASETS.get(study, "").split()]
    for analysis, names in BY_DATASET[study].items():
        for dataset in datasets_of(plan, study, analysis):
            files += [f"results/{study}/{dataset}/{name}" for name in names.split()]
    return list(dict.fromkeys(files))


def caption(study: str, name: str) -> Path:
    return HOME / "workflow" / "report" / study / f"{Path(name).stem}.rst"


def is_shown(path: str) -> bool:
    _, study, *_, name = path.split("/")
    return caption(study, name).exists()


def datasets_of(plan: Plan, study: str, analysis: str) -> list[str]:
    """Those that the configuration lists, after those that the leaderboard and the comparisons take unasked."""
    suits = {"scores": _can_be_scored, "truth": _has_known_contrasts, "compare": _is_beyond_the_leaderboard}.get(
        analysis
    )
    unasked = [name for name in plan.selected if suits and suits(plan.manifests[name]) and plan.is_available(name)]
    return list(dict.fromkeys(unasked + plan.listed(study, analysis)))


def _has_known_contrasts(manifest: Manifest) -> bool:
    return manifest.has_truth and manifest.has_contrasts


def _can_be_scored(manifest: Manifest) -> bool:
    """Real data without truth still serve for null splits."""
    is_real = manifest.provenance != "simulated"
    return _has_known_contrasts(manifest) or (is_real and (manifest.has_contrasts or manifest.can_be_split))


def _is_beyond_the_leaderboard(manifest: Manifest) -> bool:
    return manifest.has_contrasts and (asks_for_one_model(manifest.content) or not manifest.has_truth)


def has_one_model(plan: Plan, dataset: str) -> bool:
    return asks_for_one_model(plan.manifests[dataset].content)


def leitch2012_groups(plan: Plan, dataset: str) -> dict[str, Any]:
    """The dataset's `role` in the paper, and any `contrast` that the configuration gives it."""
    listed = [analysis for analysis, names in plan.lists("leitch2012").items() if dataset in names]
    if {"control", "validated"} <= set(listed):
        raise InputError(
            f"the configuration, key studies.leitch2012.analyses: {dataset} cannot both be control data, in which "
            "nothing changes, and have validated changes; take it out of one list"
        )
    role = next((role for role in ("control", "printed") if role in listed), "disease")
    return {"role": role, "contrast": plan.studies["leitch2012"]["contrasts"].get(dataset)}


def finding_sources(plan: Plan, study: str) -> list[dict[str, Any]]:
    """For each analysis and dataset of the scorecard: the file of `findings`, or the `reason` for none."""
    sources = []
    for analysis, names in plan.lists(study).items():
        for name in names:
            about = plan.manifests[name].content | {"name": name}
            if name in plan.selected:
                reason = None if plan.is_available(name) else plan.unavailable[name]
            elif about["provenance"] == "original":
                reason = "the configuration's 'datasets' leaves it out; add it there"
            else:
                continue
            stem = "control_or_disease" if analysis in ("control", "disease") else analysis
            findings = f"results/{study}/{name}/findings_{stem}.tsv"
            sources.append({"analysis": analysis, "about": about, "reason": reason, "findings": findings})
    return sources
