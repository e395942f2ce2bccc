"""The report's opening: which pipeline to use, and which of each paper's findings hold. All is of the run at hand."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from lfqlab.messages.errors import counted
from lfqlab.pipelines.settings import configured_pipelines
from lfqlab.studies.scorecard import BY_RULE, ON_REAL_DATA, by_experiment

INPUTS = {"counts": "spectral counts", "intensities": "intensities", "both": "both measures together"}


class Standing(NamedTuple):
    """A finding over all the datasets."""

    item: str
    statement: str
    rule: str
    is_variant: bool
    experiments: dict[str, int]  # how many real ones gave each verdict
    rows: list[dict[str, Any]]  # of the scorecard

    @property
    def decided(self) -> set[str]:
        return {"consistent" if verdict == "reproduced" else verdict for verdict in self.experiments} - {"unclear"}


def standings(scorecard: pd.DataFrame) -> list[Standing]:
    """Those that real data tested come first."""
    found = []
    for item, rows in scorecard[scorecard["kind"].isin(BY_RULE)].groupby("item", sort=False):
        first, votes = rows.iloc[0], by_experiment(rows).value_counts()
        experiments = {verdict: int(votes[verdict]) for verdict in ON_REAL_DATA if verdict in votes}
        ran = rows[rows["verdict"] != "not-run"].to_dict("records")
        found.append(Standing(item, first["statement"], first["rule"], first["kind"] == "variant", experiments, ran))
    return sorted(found, key=lambda standing: (not standing.experiments, not standing.rows))


def two_sentences(scorecard: pd.DataFrame, claim: str) -> list[str]:
    real = scorecard[scorecard["verdict"].isin(ON_REAL_DATA)]
    if real.empty:
        return ["No real data were at hand, so nothing here is evidence for or against this paper."]
    tested = [standing for standing in standings(scorecard) if standing.experiments and not standing.is_variant]
    values = real[real["kind"] == "value"]
    sentences = [_claim(standing) for standing in tested if standing.item == claim]
    sentences += [_tally(tested)] if tested else []
    sentences += [_numbers(values)] if len(values) else []
    return [*sentences, _data(real)][:2]


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _claim(standing: Standing) -> str:
    verdicts = [f"{verdict} in {counted(number, 'experiment')}" for verdict, number in standing.experiments.items()]
    return f"Its claim \u201c{standing.statement}\u201d has the verdict {_listed(verdicts)}."


def _tally(tested: list[Standing]) -> str:
    kinds = {
        ("is consistent or reproduced", "are consistent or reproduced"): {"consistent"},
        ("differs", "differ"): {"differs"},
        ("is unclear", "are unclear"): set(),
        ("depends on the experiment", "depend on the experiment"): {"consistent", "differs"},
    }
    numbers = {words: sum(standing.decided == kind for standing in tested) for words, kind in kinds.items()}
    parts = [f"{number} {one if number == 1 else several}" for (one, several), number in numbers.items() if number]
    return f"Real data could test {len(tested)} of its findings: {_listed(parts)}."


def _numbers(values: pd.DataFrame) -> str:
    parts = [f"{verdict} for {number}" for verdict, number in values["verdict"].value_counts().items()]
    return f"Of {counted(len(values), 'printed number')} that could be computed again, the verdict is {_listed(parts)}."


def _data(real: pd.DataFrame) -> str:
    datasets = real[["dataset", "provenance"]].drop_duplicates().to_numpy()
    return f"The data are {_listed([f'{name} ({provenance})' for name, provenance in datasets])}."


def advice(ranking: pd.DataFrame, entries: Mapping[str, Any]) -> dict[str, Any] | None:
    """For each input, the recommended row or None; on real data if any were ranked. `entries` are the pipelines'."""
    if ranking.empty:
        return None
    data = "real" if (ranking["data"] == "real").any() else "simulated"
    best = {}
    for name, rows in ranking[(ranking["data"] == data) & (ranking["input"] != "any")].groupby("input", sort=False):
        row = next(iter(rows[rows["recommended"]].to_dict("records")), None)
        best[INPUTS[name]] = row and row | {"flags": _flags(row["pipeline"], entries)}
    return {"data": data, "best": best}


def _flags(name: str, entries: Mapping[str, Any]) -> str | None:
    """None for a command. No other entry is loaded, since another package's test may fail to."""
    pipeline = configured_pipelines({name: entries.get(name, {})}, 0).get(name)
    return pipeline.flags() if pipeline else None
