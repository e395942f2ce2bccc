"""Each dataset's own contrasts, with figures of their quality."""

from lfqlab.studies import Analysis, Study

STUDY = Study(
    "comparisons",
    "Comparisons of datasets without truth",
    (
        Analysis(
            "dataset",
            "contrasts:analyse",
            ("summary.tsv", "results.tsv", "volcano.png", "p_values.png", "missing_values.png", "run_correlations.png"),
            listed_as=("compare",),
            also_on=lambda manifest: manifest.has_contrasts and not manifest.has_truth,
        ),
    ),
    is_paper=False,
)
