"""Section 4: Table 1, and the numbers of proteins called."""

import numpy as np
import pandas as pd

from lfqlab.stats.comparison import Comparison
from lfqlab.studies.leitch2012.models import METHODS, PAPERS, QPROT, Fits

FDRS = (0.01, 0.05, 0.1)
TOP = 5


def printed_rows(counts: Comparison, fits: Fits) -> pd.DataFrame:
    """Table 1's columns, for every protein."""
    values = counts.values.loc[fits.p.index].to_numpy()

    def counts_in_brackets(members: np.ndarray) -> list[str]:
        return [f"({', '.join(f'{count:g}' for count in row)})" for row in values[:, members]]

    columns = {
        "length": pd.Series(np.nan if counts.lengths is None else counts.lengths, counts.values.index),
        "control_counts": counts_in_brackets(~counts.is_case),
        "case_counts": counts_in_brackets(counts.is_case),
        **{name.replace("-", "_"): fits.fdr[name] for name in METHODS},
        "quasi_poisson_p": fits.p["quasi-poisson"],
        "negative_binomial_p": fits.p["negative-binomial"],
        "qspec_log10_bayes_factor": fits.evidence["qspec"],
    }
    return pd.DataFrame(columns, index=fits.p.index)


def by_gi_number(rows: pd.DataFrame) -> pd.DataFrame:
    """The paper names its proteins by GI number, and a supplied table may say more. Other rows are left out."""
    numbers = rows.index.str.extract(r"(?i)^((?:cont.)?gi\|\d+)")[0]
    numbered = rows.set_axis(numbers.str.replace(r"(?i)^cont.", "Cont_", regex=True))
    return numbered[numbered.index.notna() & ~numbered.index.duplicated()]


def top_five(rows: pd.DataFrame, fits: Fits) -> pd.DataFrame:
    """Table 1, from `printed_rows`, with the models in the paper's order."""
    tops = {name: rows.loc[fits.top(name, TOP)] for name in (*reversed(PAPERS), QPROT)}
    return pd.concat(tops, names=["method", "protein"]).reset_index()


def fdr_counts(fits: Fits) -> pd.DataFrame:
    rows = [(name, fdr, (fits.fdr[name] <= fdr).sum(), fits.p[name].count()) for name in METHODS for fdr in FDRS]
    return pd.DataFrame(rows, columns=["method", "fdr", "called", "tested"])
