"""The PLPE vignette's example: paired t, L and Lw with their resampling FDRs."""

import numpy as np

from lfqlab.abundance.quantities import quantities_of
from lfqlab.datasets.dataset import Dataset
from lfqlab.design.model import design_of
from lfqlab.figures import paired
from lfqlab.pipelines.prepare import prepare
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats import plpe
from lfqlab.stats.comparison import normal_p
from lfqlab.stats.paired_t import paired_t_of, paired_values
from lfqlab.studies import Results, Settings
from lfqlab.studies.scorecard import Finding, findings_table

COLUMNS = ["A", "M", "var_L", "L", "p_L", "var_t", "t", "p_t", "var_Lw", "Lw", "p_Lw", "fdr_L", "fdr_Lw"]


def analyse(dataset: Dataset, settings: Settings) -> Results:
    quantities, pipeline = quantities_of(dataset.observations), Pipeline("plpe-lw", "ion", normalise="none")
    case, control = dataset.contrasts[0]
    comparison = prepare(quantities, design_of(dataset.analysable, case, control, pipeline.demands), pipeline)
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
    table = table.set_axis(comparison.values.index).reindex(quantities.proteins.index).reset_index(names="peptide")
    findings = (
        Finding(f"statistics.row {row + 1}.{name}", table[name][row]) for row in table.index[:10] for name in COLUMNS
    )
    return {
        "statistics": table,
        "ma_plot": paired.ma_plot(table, f"{case} over {control}", dataset.label),
        "variance_curve": paired.variance_curve(table, plpe.variance_curve(x, y, q), dataset.label),
        "findings": findings_table(findings),
    }
