"""The counts that the paper prints, refitted: Table 1's ten proteins and the vectors of section 5."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison
from lfqlab.stats.negative_binomial import negative_binomial
from lfqlab.stats.quasi_poisson import quasi_poisson
from lfqlab.studies.leitch2012.models import Fits
from lfqlab.studies.leitch2012.tables import printed_rows
from lfqlab.studies.scorecard import Finding

LIMIT = "refitted with equal offsets, since the run totals are not printed"
EXACT = "it is arithmetic on printed numbers"
VECTORS = {
    "zero variance": (2, 2, 2, 2, 0, 0, 0, 0),
    "zero variance, mirrored": (0, 0, 0, 0, 2, 2, 2, 2),
    "zero variance, no zeros": (1, 1, 1, 1, 2, 2, 2, 2),
    "large change": (100, 120, 80, 100, 23, 34, 12, 16),
    "group of zeros": (56, 52, 83, 26, 0, 0, 0, 0),
    "one count added": (56, 52, 83, 26, 0, 1, 0, 0),
}


def refitted_rows(counts: Comparison, fits: Fits, proteins: pd.Index) -> pd.DataFrame:
    """An FDR needs all the proteins, so only the unadjusted values mean anything here."""
    rows = printed_rows(counts, fits).reindex(proteins)
    return rows.drop(columns=["quasi_poisson", "negative_binomial", "qspec", "qprot"])


def section5_vectors() -> pd.DataFrame:
    vectors = Comparison(pd.DataFrame(VECTORS).T, "count", np.arange(8) >= 4, np.ones(8))
    return pd.DataFrame(
        {
            "counts": [str(vector) for vector in VECTORS.values()],
            "quasi_poisson_p": quasi_poisson(vectors)["p_value"],
            "negative_binomial_p": negative_binomial(vectors)["p_value"],
            "likelihood_ratio_p": negative_binomial(vectors, test="likelihood-ratio")["p_value"],
        }
    )


def findings(rows: pd.DataFrame, section5: pd.DataFrame) -> Iterator[Finding]:
    for protein, p in rows["negative_binomial_p"].items():
        yield Finding(f"table1.{protein}.negative_binomial", p)
    quasi, binomial = section5["quasi_poisson_p"], section5["negative_binomial_p"]
    zeros, added = binomial["group of zeros"], binomial["one count added"]
    gap = quasi["large change"] - quasi["zero variance"]
    yield Finding("section5.zero_variance_outranks", gap, LIMIT).without_interval(EXACT)
    yield Finding("section5.group_of_zeros", zeros, LIMIT)
    yield Finding("section5.one_count_added", np.log10(added), LIMIT)
    yield Finding("section5.one_count_jump", np.log10(zeros / added), LIMIT).without_interval(EXACT)
