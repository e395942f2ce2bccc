"""Section 3.1, Figure 4: the strictly semi-tryptic species of the two mixtures."""

import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.studies.resampling import Resamples
from lfqlab.studies.scorecard import Finding

OVER_RUNS = "its interval is over runs"


def runs_and_findings(dataset: Dataset, seed: int) -> tuple[pd.DataFrame, list[Finding]]:
    rows = dataset.searches["semi"]
    rows = rows[rows["spectral_count"] > 0]  # without transfers
    strict = rows[rows["tryptic_termini"] == 1].groupby("run", observed=False)["ion_abundance"]
    share = strict.sum() / rows.groupby("run", observed=False)["ion_abundance"].sum()
    runs = dataset.samples[["run", "condition"]].assign(
        species=strict.size().to_numpy(), abundance_share=share.to_numpy()
    )
    second, first = dataset.contrasts[0]
    analysable = runs[runs["run"].isin(dataset.analysable["run"])]
    measured = analysable.set_index("run")
    resamples = Resamples(measured.index, seed, measured.index[measured["condition"] == first])

    def excess(column: str) -> pd.Series:
        means = resamples.means(measured[column], measured["condition"])
        return means[first] / means[second] - 1

    findings = [
        resamples.finding("figure4.species_excess", excess("species"), OVER_RUNS),
        resamples.finding("figure4.equal_share", excess("abundance_share").abs(), OVER_RUNS),
    ]
    return runs, findings
