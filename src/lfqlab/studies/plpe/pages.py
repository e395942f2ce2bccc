"""The vignette's first ten rows, with the printed cells beside ours."""

import pandas as pd

from lfqlab.datasets.dataset import Outline
from lfqlab.datasets.words import in_words
from lfqlab.studies.published import PublishedTable, beside
from lfqlab.tables.markdown import Grid, Page

# Our columns under the vignette's headers, in as many tables as fit a page, each with what a reader should know.
PARTS = {
    "The L statistic, which pools the errors of peptides of like abundance:": {
        "A": "A",
        "M": "M",
        "var_L": "var.L",
        "L": "L.stat",
        "p_L": "p.value.L",
    },
    "The paired t-test. The original program scrambles t and p after the first row, and ours equal R's t.test:": {
        "var_t": "var.t",
        "t": "t.stat",
        "p_t": "p.value.t",
    },
    "The Lw statistic, which mixes the pooled variance with the peptide's own:": {
        "var_Lw": "var.Lw",
        "Lw": "Lw.stat",
        "p_Lw": "p.value.Lw",
    },
    "The FDRs. The original program repeats one random resample and lets an FDR pass 1, and ours does neither:": {
        "fdr_L": "FDR.L",
        "fdr_Lw": "FDR.Lw",
    },
}


def statistics_page(table: pd.DataFrame, dataset: Outline, published: pd.DataFrame) -> Page:
    printed = PublishedTable.of(published, "statistics")
    ours = table.head(len(printed.cells)).drop(columns="peptide").map("{:.6g}".format, na_action="ignore")
    ours.index = [f"row {number}" for number in range(1, len(ours) + 1)]
    case, control = dataset.contrasts[0]
    blocks: list[str | Grid] = [
        "Paper: 62 peptides of platelet microparticles, in three pairs. M is condition 1 less condition 2.",
        f"Ours: {in_words(dataset.about)} M is {case} less the control, {control}. Both are given to six digits.",
    ]
    for about, headers in PARTS.items():
        blocks += [about, *beside(printed, ours, dataset.about, ["Peptide"], headers, headers)]
    return Page("The PLPE vignette: the statistics of the first ten peptides", blocks)
