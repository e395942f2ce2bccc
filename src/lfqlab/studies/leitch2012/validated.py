"""Section 4.6 and Figure 8: how many proteins that are known to change each model ranks in its top 100."""

from collections.abc import Iterator

import pandas as pd

from lfqlab.datasets.dataset import Outline
from lfqlab.studies.leitch2012.counts import Groups
from lfqlab.studies.leitch2012.models import BINOMIAL, METHODS, PAPERS, QUASI, READINGS, Fits
from lfqlab.studies.resampling import Resamples, lead
from lfqlab.studies.scorecard import Finding

TOP = 100


def known_to_change(dataset: Outline, groups: Groups) -> set[str]:
    """The validated proteins, or else the spiked ones that differ between the groups."""
    if dataset.about.get("validated") or dataset.truth is None:
        return set(dataset.about.get("validated", []))
    ratios = dataset.true_ratios_of(dataset.spiked, groups.case, groups.control)
    return set(ratios.index[ratios != 0])


def found_by_each(known: set[str], fits: Fits) -> dict[str, set[str]]:
    return {name: known & set(fits.top(name, TOP)) for name in METHODS}


def numbers_found(known: set[str], fits: Fits) -> pd.DataFrame:
    found = found_by_each(known, fits)
    found["all three"] = set.intersection(*(found[name] for name in PAPERS))
    rows = [(name, len(members), len(known)) for name, members in found.items() if known]
    return pd.DataFrame(rows, columns=["method", "in_top_100", "known"])


def findings(known: set[str], fits: Fits, seed: int) -> Iterator[Finding]:
    if not known:
        return
    numbers, resamples = (
        numbers_found(known, fits).set_index("method")["in_top_100"],
        Resamples(fits.p.index, seed, known),
    )
    in_top = fits.in_top(TOP).mul(fits.p.index.isin(known), axis=0).apply(resamples.total)
    note = f"{', '.join(f'{name} {numbers[name]}' for name in METHODS)} of {len(known)}"
    for qspec, ending in READINGS.items():
        figures = lead(in_top[[QUASI, BINOMIAL, qspec]], qspec)
        yield resamples.finding(f"qspec_finds_most_validated{ending}", figures, note)
    for name, number in numbers.items():
        yield Finding(f"validated.{name}.in_top_100", number)
