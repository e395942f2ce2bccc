"""The vignette of the R package PLPE (Cho et al. 2007): paired tests with pooled errors."""

from lfqlab.studies import Analysis, Study

STUDY = Study(
    "plpe",
    "The PLPE vignette: paired tests with pooled errors",
    (
        Analysis(
            "vignette",
            "vignette:analyse",
            ("statistics.tsv", "ma_plot.png", "variance_curve.png"),
            needs=("ion", "pairs"),
        ),
    ),
    key_figure="variance_curve.png",
)
