"""Each dataset's own contrasts, with figures of their quality."""

from lfqlab.studies import Analysis, Study

STUDY = Study(
    "comparisons",
    "The datasets' own comparisons",
    (
        Analysis(
            "dataset",
            "contrasts:analyse",
            ("summary.tsv", "results.tsv", "volcano.png", "p_values.png", "missing_values.png", "run_correlations.png"),
            listed_as=("compare",),
            also_on=lambda manifest: manifest.has_contrasts and (manifest.asks_for_one_model or not manifest.has_truth),
        ),
    ),
    is_paper=False,
)
