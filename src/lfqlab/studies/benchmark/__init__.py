"""The leaderboard: every configured pipeline on every dataset."""

from lfqlab.benchmark.entrants import built_in
from lfqlab.datasets.manifest import Manifest
from lfqlab.studies import Analysis, Study


def _has_known_contrasts(manifest: Manifest) -> bool:
    return manifest.has_truth and manifest.has_contrasts


def _can_be_scored(manifest: Manifest) -> bool:
    """Real data without truth still serve for null splits."""
    is_real = manifest.provenance != "simulated"
    return _has_known_contrasts(manifest) or (is_real and (manifest.has_contrasts or manifest.can_be_split))


STUDY = Study(
    "benchmark",
    "The leaderboard",
    (
        Analysis(
            "dataset",
            "dataset:analyse",
            ("scores.tsv", "curves.tsv", "nulls.tsv", "seconds.tsv", "reasons.tsv"),
            listed_as=(),
            also_on=_can_be_scored,
            more_settings=lambda config: {"pipelines": built_in(config)},
        ),
        Analysis(
            "truth",
            "truth:analyse",
            ("observed_against_expected.png", "truth_check.tsv"),
            listed_as=(),
            also_on=_has_known_contrasts,
        ),
    ),
    is_paper=False,
    key_figure="power_and_fdp.png",
    summary=(
        "power_and_fdp.png",
        "ranking.tsv",
        "by_kind.tsv",
        "head_to_head.tsv",
        "nominal_against_realised.png",
        "true_positives_against_fdp.png",
        "leaderboard.tsv",
        "calibration.tsv",
        "left_out.tsv",
        "timings.tsv",
    ),
)
