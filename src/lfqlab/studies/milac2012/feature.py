"""Section 2.1, Figure 1: a feature and its fit, and how the fits of each run went."""

import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.figures.mixtures import feature
from lfqlab.figures.style import notice
from lfqlab.studies import Results, Settings
from lfqlab.studies.scorecard import findings_table


def analyse(dataset: Dataset, settings: Settings) -> Results:
    points = pd.read_csv(settings["example"], sep="\t")
    rows = dataset.observations[dataset.observations["spectral_count"] > 0]  # without transfers
    runs = rows.groupby("run", observed=False).agg(
        spectra=("spectral_count", "sum"), species=("run", "size"), quantified=("ion_abundance", "count")
    )
    failed = rows[rows["fit_status"] != "ok"].astype({"fit_status": "str"})
    failures = failed.groupby(["run", "fit_status"]).size().unstack()
    label = f"{dataset.label}; run {dataset.samples['run'][0]}"
    figure = feature(points, label) if len(points) else notice("No feature of this run was fitted.", label)
    return {
        "fits": runs.join(failures).fillna(0).reset_index(),
        "figure1_feature": figure,
        "findings": findings_table([]),
    }
