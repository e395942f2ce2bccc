"""Leitch, Mitra and Sadygov 2012, Stat Interface 5: quasi-Poisson, negative binomial and QSpec."""

from lfqlab.studies import Analysis, Study

STUDY = Study(
    "leitch2012",
    "Leitch et al. 2012: three models of spectral counts",
    (
        Analysis("printed", "printed:analyse", ("table1_refitted.tsv", "section5_vectors.tsv"), needs=("count",)),
        Analysis(
            "comparison",
            "comparison:analyse",
            (
                "table1.tsv",
                "fdr_counts.tsv",
                "statistics.tsv",
                "figure1_means.png",
                "figure2_mean_variance.png",
                "figure3_venn_top150.png",
                "figure4_p_values.png",
                "figure5_qspec.png",
                "figure6_quasi_poisson.png",
                "figure7_negative_binomial.png",
                "section5_liberality.tsv",
                "section5_zero_variance.tsv",
                "section5_group_of_zeros.tsv",
            ),
            needs=("count",),
            listed_as=("control", "disease"),
        ),
        Analysis("validated", "validated:analyse", ("validated.tsv", "figure8_venn_validated.png"), needs=("count",)),
    ),
    claim="quasi_poisson_more_than_negative_binomial",
    key_figure="figure4_p_values.png",
)
