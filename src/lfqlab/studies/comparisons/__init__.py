"""Each dataset's own contrasts, with figures of their quality."""

from lfqlab.datasets.manifest import Manifest, asks_for_one_model
from lfqlab.studies import Analysis, Study


def _is_beyond_the_leaderboard(manifest: Manifest) -> bool:
    return manifest.has_contrasts and (asks_for_one_model(manifest.content) or not manifest.has_truth)


STUDY = Study(
    "comparisons",
    "The datasets' own comparisons",
    (
        Analysis(
            "dataset",
            "contrasts:analyse",
            ("summary.tsv", "results.tsv", "volcano.png", "p_values.png", "missing_values.png", "run_correlations.png"),
            listed_as=("compare",),
            also_on=_is_beyond_the_leaderboard,
        ),
    ),
    is_paper=False,
)
