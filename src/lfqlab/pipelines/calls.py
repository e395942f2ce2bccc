"""Reading a table of results: how many proteins are called, and which come first."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.design.contrasts import ANY


class Calls(NamedTuple):
    tested: int
    higher: int | None  # the omnibus test has no direction
    lower: int | None
    called: int

    def in_words(self, fdr: float) -> str:
        sides = "" if self.higher is None else f" ({self.higher} higher, {self.lower} lower)"
        return f"{self.called} of {self.tested} tested proteins are called at an FDR of {fdr:g}{sides}"


def calls_in(results: pd.DataFrame, contrast: str, fdr: float) -> Calls:
    called = results["statistic"][results["q_value"] <= fdr]
    higher, lower = (None, None) if contrast == ANY else (int((called > 0).sum()), int((called < 0).sum()))
    return Calls(int(results["p_value"].count()), higher, lower, len(called))


def by_evidence(results: pd.DataFrame) -> pd.DataFrame:
    """The strongest first, and the untested last."""
    return results.iloc[
        np.lexsort(
            (-results["log2_fold_change"].abs(), -results["statistic"].abs(), results["p_value"], results["q_value"])
        )
    ]
