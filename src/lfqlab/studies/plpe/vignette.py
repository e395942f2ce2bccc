"""The PLPE vignette's example: paired t, L and Lw with their resampling FDRs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lfqlab.stats import plpe
from lfqlab.stats.comparison import Comparison, normal_p
from lfqlab.stats.paired_t import paired_t_of, paired_values
from lfqlab.studies import Settings
from lfqlab.studies.scorecard import Finding

COLUMNS = ["A", "M", "var_L", "L", "p_L", "var_t", "t", "p_t", "var_Lw", "Lw", "p_Lw", "fdr_L", "fdr_Lw"]
PRINTED_ROWS = 10
CURVE_POINTS = 200


def statistics(comparison: Comparison, peptides: pd.Index, settings: Settings) -> pd.DataFrame:
    x, y = paired_values(comparison)
    q, weight = settings["q"], settings["weight"]

    # `Lw` follows the program, as the vignette prints it. Equation 3 is beside it.
    table = plpe.statistics(x, y, q, weight, as_program=True)
    resamples = plpe.null_resamples(x, y, q, settings["resamples"], settings["seed"])
    nulls = [plpe.statistics(*null, q, weight, as_program=True) for null in resamples]
    table["t"], table["p_t"] = paired_t_of(x - y)
    for name in ("L", "Lw"):
        observed = table[name].to_numpy()
        table[f"p_{name}"] = normal_p(observed)
        table[f"fdr_{name}"] = plpe.resampling_fdr(
            observed, [null[name][: np.isfinite(observed).sum()] for null in nulls]
        )
    by_equation = plpe.statistics(x, y, q, weight)["Lw"].to_numpy()
    table = table[COLUMNS].assign(Lw_equation3=by_equation, p_Lw_equation3=normal_p(by_equation))
    return table.set_axis(comparison.values.index).reindex(peptides).reset_index(names="peptide")


def pooled_variance(comparison: Comparison, table: pd.DataFrame, q: float) -> pd.DataFrame:
    """Against `A`: the `variance` of each bin, and of the curve through them, told apart by `kind`."""
    curve = plpe.variance_curve(*paired_values(comparison), q)
    grid = np.linspace(table["A"].min(), table["A"].max(), CURVE_POINTS)
    bins = pd.DataFrame({"kind": "bin", "A": curve.a, "variance": curve.variance})
    return pd.concat([bins, pd.DataFrame({"kind": "curve", "A": grid, "variance": curve.at(grid)})])


def findings(table: pd.DataFrame) -> Iterator[Finding]:
    for row in table.index[:PRINTED_ROWS]:
        yield from (Finding(f"statistics.row {row + 1}.{name}", table[name][row]) for name in COLUMNS)
