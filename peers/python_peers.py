"""pydeqms, and directLFQ followed by limma's test: python_peers.py pydeqms|directlfq OBSERVATIONS SAMPLES RESULTS"""

import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pydeqms

FEWEST_VALUES = 2  # in each group


def ion_matrix(observations: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    seen = observations.dropna(subset="ion_abundance")
    ion = seen["protein"]
    for column in seen.columns.intersection(["peptide", "charge"]):
        ion = ion + "_" + seen[column].astype("str").fillna("")
    return seen.assign(ion=ion).pivot(index=["protein", "ion"], columns="run", values="ion_abundance")[runs["run"]]


def by_sample(logs: pd.DataFrame, runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The proteins that can be tested, with technical replicates averaged; and the design, with the case first."""
    samples = runs.drop_duplicates("sample").set_index("sample")
    logs = logs[runs["run"]].T.groupby(runs["sample"].to_numpy()).mean().T[samples.index]
    enough = (logs.T.groupby(samples["group"]).count() >= FEWEST_VALUES).all()
    blocks = pd.get_dummies(samples.get("block", pd.Series("all", samples.index)))
    further = [pd.get_dummies(samples[name], prefix=name, drop_first=True) for name in samples.filter(like="block_")]
    terms = [(samples["group"] == "case").rename("case"), blocks, *further, samples.filter(like="covariate_")]
    return logs[enough], pd.concat(terms, axis=1).astype(float)


def deqms(observations: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """As DEqMS's label-free example: the count is one more than the fewest peptides of any run."""
    ions = np.log2(ion_matrix(observations, runs))
    if "peptide" not in observations:
        sys.exit("DEqMS needs each protein's number of peptides, and these intensities are by protein")
    complete = ions.dropna()
    ions -= complete.sub(complete.mean(axis=1), axis=0).median()
    deviations = ions.sub(ions.median(axis=1), axis=0)  # DEqMS's median sweeping
    logs, design = by_sample(deviations.groupby(level="protein").median(), runs)
    count = ions.groupby(level="protein").count().min(axis=1)[logs.index] + 1
    table = pydeqms.deqms(logs, design, count=count, contrast=0)
    return table.rename(columns={"sca.P.Value": "p_value", "sca.adj.pval": "q_value"})


def directlfq(observations: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """directLFQ normalises and rolls up, and has no test of its own."""
    from directlfq.lfq_manager import run_lfq

    with tempfile.TemporaryDirectory() as folder:
        ions = Path(folder) / "ions.aq_reformat.tsv"
        ion_matrix(observations, runs).fillna(0).to_csv(ions, sep="\t")
        run_lfq(str(ions), num_cores=1, log_processed_proteins=False, compile_normalized_ion_table=False)
        proteins = pd.read_csv(f"{ions}.protein_intensities.tsv", sep="\t", index_col="protein")
    logs, design = by_sample(np.log2(proteins.where(proteins > 0)), runs)
    fit = pydeqms.lm_fit(logs, design)
    pydeqms.ebayes(fit)
    return pd.DataFrame({"gene": logs.index, "logFC": fit.coefficients[:, 0], "p_value": fit.p_value[:, 0]})


if __name__ == "__main__":
    peer, observations_path, samples_path, results_path = sys.argv[1:]
    table = {"pydeqms": deqms, "directlfq": directlfq}[peer](
        pd.read_csv(observations_path, sep="\t", dtype={"run": "str"}), pd.read_csv(samples_path, sep="\t", dtype="str")
    )
    table = table.rename(columns={"gene": "protein", "logFC": "log2_fold_change"})
    table.filter(["protein", "log2_fold_change", "p_value", "q_value"]).to_csv(results_path, sep="\t", index=False)
    print("version:", peer, version(peer))
