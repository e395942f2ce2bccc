"""The models on one contrast, as the paper runs them: no blocks, and without the proteins that QSpec flags."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.datasets.dataset import Dataset
from lfqlab.design.model import design_of
from lfqlab.pipelines.prepare import prepare
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats import TESTS
from lfqlab.stats.comparison import Comparison
from lfqlab.stats.models.multiple import adjust
from lfqlab.studies import Settings

PAPERS = QUASI, BINOMIAL, QSPEC = ("quasi-poisson", "negative-binomial", "qspec")
QPROT = "qprot"  # the surviving program of QSpec's authors, which is another model
METHODS = (*PAPERS, QPROT)
READINGS = {
    QSPEC: "",
    QPROT: f".{QPROT}",
}  # what may stand for the paper's QSpec, with the ending of its findings' names


class Contrast(NamedTuple):
    quantities: Quantities
    samples: pd.DataFrame
    case: str
    control: str


class Fits(NamedTuple):
    """Tables of proteins by methods."""

    p: pd.DataFrame
    fdr: pd.DataFrame  # Benjamini-Hochberg, or the local FDR of QSpec and QPROT
    evidence: pd.DataFrame  # larger is stronger; it breaks the ties of `fdr`

    def in_top(self, number: int) -> pd.DataFrame:
        return pd.DataFrame({name: self.p.index.isin(self.top(name, number)) for name in METHODS}, self.p.index)

    def top(self, method: str, number: int) -> pd.Index:
        return self.evidence[method].dropna().sort_values(ascending=False, kind="stable").index[:number]


def contrast_of(dataset: Dataset, settings: Settings, as_control: bool = False) -> Contrast:
    """A control dataset loses any spiked proteins, and is split by its sheet's `null_group` where it has one."""
    observations, samples = dataset.observations.drop(columns="ion_abundance", errors="ignore"), dataset.analysable
    case, control = settings["contrasts"].get(dataset.name) or dataset.contrasts[0]
    if as_control:
        observations = observations[~observations["protein"].isin(dataset.spiked)]
        if "null_group" in samples:
            samples = samples.dropna(subset="null_group").assign(condition=lambda rows: rows["null_group"])
            control, case = samples["condition"].unique()[:2]
    samples = samples[samples["condition"].isin([case, control])].drop(columns="block", errors="ignore")
    return Contrast(quantities_of(observations), samples, case, control)


def counts_of(contrast: Contrast, normalise: str = "total") -> Comparison:
    pipeline = Pipeline("negative-binomial", normalise=normalise, blocks=False)
    design = design_of(contrast.samples, contrast.case, contrast.control, pipeline.demands)
    return prepare(contrast.quantities, design, pipeline)


def fit_all(counts: Comparison, drop_flagged: bool = True) -> Fits:
    results = {name: TESTS[name].function(counts) for name in METHODS}
    kept = ~results["qspec"]["note"].str.startswith("flagged") | (not drop_flagged)
    p = pd.DataFrame({name: table["p_value"] for name, table in results.items()})[kept]
    fdr = p.apply(lambda column: adjust(column.to_numpy(), "benjamini-hochberg"))
    fdr = fdr.assign(**{name: results[name]["local_fdr"] for name in READINGS})
    evidence = (-p).assign(qspec=results[QSPEC]["log10_bayes_factor"], qprot=results[QPROT]["statistic"].abs())
    return Fits(p, fdr, evidence)


def printed_rows(counts: Comparison, fits: Fits) -> pd.DataFrame:
    """Table 1's columns, for every protein."""
    values = counts.values.loc[fits.p.index].to_numpy()

    def listed(members: np.ndarray) -> list[str]:
        return [f"({', '.join(f'{count:g}' for count in row)})" for row in values[:, members]]

    columns = {
        "length": pd.Series(np.nan if counts.lengths is None else counts.lengths, counts.values.index),
        "control_counts": listed(~counts.is_case),
        "case_counts": listed(counts.is_case),
        **{name.replace("-", "_"): fits.fdr[name] for name in METHODS},
        "quasi_poisson_p": fits.p["quasi-poisson"],
        "negative_binomial_p": fits.p["negative-binomial"],
        "qspec_log10_bayes_factor": fits.evidence["qspec"],
    }
    return pd.DataFrame(columns, index=fits.p.index)
