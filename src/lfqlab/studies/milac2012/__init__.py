"""Milac, Randolph and Wang 2012, Stat Interface 5:75: spectral count against ion abundance."""

from lfqlab.studies import Analysis, Study

STUDY = Study(
    "milac2012",
    "Milac et al. 2012: spectral count against ion abundance",
    (
        Analysis(
            "spike_in",
            "spike_in:analyse",
            (
                "table1.tsv",
                "table2.tsv",
                "table2_calls.png",
                "table2_median_ratio.tsv",
                "table2_more_permutations.tsv",
                "t_variant.tsv",
                "figure5_p_values.png",
                "figure6_tau.png",
                "figure7_stratified_w.png",
            ),
            needs=("truth", "ion"),
        ),
        Analysis(
            "interference",
            "competition:analyse",
            (
                "table3.tsv",
                "table3_by_width.tsv",
                "figure8_distance.png",
                "figure9_ion_competition.png",
                "figure10_distances.png",
                "w_by_retention_time.png",
            ),
            needs=("truth", "ion", "times"),
        ),
        Analysis("feature", "feature:analyse", ("figure1_feature.png", "fits.tsv"), needs=("spectra",)),
        Analysis(
            "mixtures", "mixtures:analyse", ("figure2_design.png", "figure3_roc.png", "roc_areas.tsv"), needs=("truth",)
        ),
        Analysis(
            "semi_tryptic", "semi_tryptic:analyse", ("figure4_semi_tryptic.png", "semi_tryptic.tsv"), needs=("semi",)
        ),
    ),
    claim="background_falls_in_highest",
    key_figure="table2_calls.png",
)
