"""Section 3.1, Figure 4: the strictly semi-tryptic species of the two mixtures."""

from lfqlab.datasets.dataset import Dataset
from lfqlab.figures.mixtures import semi_tryptic
from lfqlab.studies import Results, Settings
from lfqlab.studies.scorecard import Finding, findings_table


def analyse(dataset: Dataset, settings: Settings) -> Results:
    rows = dataset.searches["semi"]
    rows = rows[rows["spectral_count"] > 0]  # without transfers
    strict = rows[rows["tryptic_termini"] == 1].groupby("run", observed=False)["ion_abundance"]
    share = strict.sum() / rows.groupby("run", observed=False)["ion_abundance"].sum()
    runs = dataset.samples[["run", "condition"]].assign(
        species=strict.size().to_numpy(), abundance_share=share.to_numpy()
    )
    second, first = dataset.contrasts[0]
    analysable = runs[runs["run"].isin(dataset.analysable["run"])]
    means = analysable.groupby("condition")[["species", "abundance_share"]].mean()
    excess = means.loc[first] / means.loc[second] - 1
    findings = [
        Finding("figure4.species_excess", excess["species"]),
        Finding("figure4.equal_share", abs(excess["abundance_share"])),
    ]
    return {
        "semi_tryptic": runs,
        "figure4_semi_tryptic": semi_tryptic(runs, dataset.label),
        "findings": findings_table(findings),
    }
