"""What Table 2 and Figures 5 to 7 are taken to show, with intervals."""

from collections.abc import Iterator

import pandas as pd

from lfqlab.studies.resampling import Resamples, as_found, lead, least_rise
from lfqlab.studies.scorecard import Finding

CELLS = ["spiked_up", "spiked_down", "background_up", "background_down"]
STRATA = {"abundance": "Abundance in the control", "missing": "Missing in the control"}


def of_table2(calls: pd.DataFrame, by_ratio: pd.DataFrame, top: str | None, resamples: Resamples) -> Iterator[Finding]:
    """`calls` has the `CELLS` of each protein and test. `top` is the highest case, if there is one."""
    if not calls["total"].any():  # a design that can call nothing says nothing about what is called
        return
    yield resamples.finding("no_spike_called_lower", resamples.total(calls["spiked_down"]))
    both = _at_levels_with_both_measures(calls)
    if len(both):
        found = resamples.totals(both["spiked_up"], both["measure"])
        note = "{count:.0f} calls by count and {ion:.0f} by ion abundance, over all levels and cases".format(
            **as_found(found)
        )
        yield resamples.finding("count_finds_more_spikes", found["count"] - found["ion"], note)
    if top is not None:
        yield _background_falls(calls, by_ratio, top, resamples)
        yield from _background_calls(calls[calls["case"] == top], f"in {top}", resamples)


def _at_levels_with_both_measures(calls: pd.DataFrame) -> pd.DataFrame:
    return calls[calls.groupby("level")["measure"].transform("nunique").to_numpy() == 2]


def _background_falls(calls: pd.DataFrame, by_ratio: pd.DataFrame, top: str, resamples: Resamples) -> Finding:
    finest = calls[(calls["measure"] == "ion") & (calls["level"] == calls["level"].iloc[0])]
    down, up = (resamples.totals(finest[cell], finest["case"]) for cell in ("background_down", "background_up"))
    rescaled = by_ratio.loc[by_ratio["case"] == top, "background_down"].iloc[0]
    note = (
        f"{as_found(down)[top]:.0f} lower and {as_found(up)[top]:.0f} higher in {top}; "
        f"{rescaled} lower under median-ratio normalisation"
    )
    return resamples.finding(
        "background_falls_in_highest", lead(pd.concat([down, up[top].rename(None)], axis=1), top), note
    )


def _background_calls(calls: pd.DataFrame, note: str, resamples: Resamples) -> Iterator[Finding]:
    called = resamples.totals(calls["background_up"] | calls["background_down"], calls[["measure", "level"]])
    if "count" in called:
        yield resamples.finding(
            "background_more_by_ion_than_count", (called["ion"] - called["count"]).min(axis=1), note
        )
    yield resamples.finding("background_most_at_protein_level", lead(called["ion"], "protein"), note)


def of_trends(
    background: pd.DataFrame, elements: pd.DataFrame, cases: list[str], resamples: Resamples
) -> Iterator[Finding]:
    def rise(item: str, values: pd.Series, case: pd.Series) -> Finding:
        means = resamples.means(values, case)[cases]
        note = ", ".join(f"{mean:.3f} in {name}" for name, mean in as_found(means).items())
        return resamples.finding(item, least_rise(means), note)

    for measure, rows in background.groupby("measure"):
        yield rise(f"figure5.{measure}", rows["p_value"] < 0.05, rows["case"])
        yield rise(f"figure6.{measure}", rows["tau"], rows["case"])
    shifts = {}
    for column in STRATA:
        means = resamples.means(elements["w"], elements[["case", column]].astype("str"))
        shift = shifts[column] = means[cases[-1]] - means[cases[0]]
        note = ", ".join(f"{name}: {value:.3f}" for name, value in as_found(shift).items())
        scale = shift.max(axis=1).abs() if column == "abundance" else 1
        yield resamples.finding(f"figure7.{column}", shift.min(axis=1) / scale, note)
    by_missing = shifts["missing"].reindex(columns=["few", "many"])
    yield resamples.finding("figure7.many_missing_less", by_missing["few"] - by_missing["many"])
