"""Wu, He and Jiang 2013, Prog Biochem Biophys 40:281: a review, whose claims are tested on data with known truth."""

from lfqlab.studies import Analysis, Study

STUDY = Study(
    "wu2013",
    "Wu et al. 2013: the claims of a review",
    (
        Analysis("indices", "indices:analyse", ("index_accuracy.tsv", "indices_against_amounts.png", "indices")),
        Analysis(
            "tests",
            "tests:analyse",
            ("counts_against_intensities.tsv", "tests_by_replicates.tsv", "replicates.png"),
            needs=("truth",),
        ),
        Analysis(
            "shared", "shared:analyse", ("shared_peptides.tsv", "evidence_classes.tsv"), needs=("count", "peptides")
        ),
        Analysis("alignment", "alignment:analyse", ("alignment.tsv", "run_similarity.png"), needs=("ion", "times")),
    ),
    claim="t_best_from_three",
    key_figure="replicates.png",
)
