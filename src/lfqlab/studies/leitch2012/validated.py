"""Section 4.6 and Figure 8: how many proteins that are known to change each model ranks in its top 100."""

import pandas as pd

from lfqlab.datasets.dataset import Dataset
from lfqlab.datasets.truth import true_log2_ratios
from lfqlab.figures.counts import venn
from lfqlab.figures.style import notice
from lfqlab.studies import Results, Settings
from lfqlab.studies.leitch2012.models import BINOMIAL, METHODS, PAPERS, QUASI, READINGS, contrast_of, counts_of, fit_all
from lfqlab.studies.resampling import Resamples, lead
from lfqlab.studies.scorecard import Finding, findings_table


def analyse(dataset: Dataset, settings: Settings) -> Results:
    contrast = contrast_of(dataset, settings)
    known = set(dataset.about.get("validated", []))
    if not known and dataset.truth is not None:
        ratios = true_log2_ratios(dataset.truth, dataset.spiked, contrast.case, contrast.control)
        known = set(ratios.index[ratios != 0])
    columns = ["method", "in_top_100", "known"]
    if not known:
        text = "Figure 8 needs a list of validated proteins.\nSupply a file with the role 'validated'."
        figure = notice(text, dataset.label)
        return {
            "validated": pd.DataFrame(columns=columns),
            "figure8_venn_validated": figure,
            "findings": findings_table([]),
        }
    fits = fit_all(counts_of(contrast))
    found = {name: known & set(fits.top(name, 100)) for name in METHODS}
    numbers = pd.Series({name: len(members) for name, members in found.items()})
    of_paper = {name: found[name] for name in PAPERS}
    table = pd.DataFrame(
        [*numbers.items(), ("all three", len(set.intersection(*of_paper.values())))], columns=columns[:2]
    )
    resamples = Resamples(fits.p.index, settings["seed"], known)
    in_top = fits.in_top(100).mul(fits.p.index.isin(known), axis=0).apply(resamples.total)
    note = f"{', '.join(f'{name} {number}' for name, number in numbers.items())} of {len(known)}"
    findings = [
        *(
            resamples.finding(
                f"qspec_finds_most_validated{ending}", lead(in_top[[QUASI, BINOMIAL, qspec]], qspec), note
            )
            for qspec, ending in READINGS.items()
        ),
        *(Finding(f"validated.{name}.in_top_100", number) for name, number in table.to_numpy()),
    ]
    title = f"Of {len(known)} proteins known to change, those in each top 100"
    return {
        "validated": table.assign(known=len(known)),
        "figure8_venn_validated": venn(of_paper, title, f"{dataset.label}; {contrast.case} against {contrast.control}"),
        "findings": findings_table(findings),
    }
