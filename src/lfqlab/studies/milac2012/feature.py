"""Section 2.1: how the fits of each run's features went."""

import pandas as pd

from lfqlab.datasets.dataset import Dataset


def fits_by_run(dataset: Dataset) -> pd.DataFrame:
    rows = dataset.observations[dataset.observations["spectral_count"] > 0]  # without transfers
    runs = rows.groupby("run", observed=False).agg(
        spectra=("spectral_count", "sum"), species=("run", "size"), quantified=("ion_abundance", "count")
    )
    failed = rows[rows["fit_status"] != "ok"].astype({"fit_status": "str"})
    failures = failed.groupby(["run", "fit_status"]).size().unstack()
    return runs.join(failures).fillna(0).reset_index()
