"""The datasets' parts together: the leaderboard, the rankings, calibration and mean curves."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.benchmark import groups, ranking
from lfqlab.benchmark.contrasts import KEYS, LEADERBOARD
from lfqlab.benchmark.stored import read_parts, with_stored
from lfqlab.benchmark.what_to_use import unfit_pipelines, what_to_use
from lfqlab.tables.columns import concat_rows
from lfqlab.tables.files import read_table

STRICT_LEVEL = 0.01  # at which p-values on null splits are judged
CALIBRATION = ["pipeline", "dataset", "splits", "share_p_under_0.05", "share_p_under_0.01", "mean_called"]


def summarise(
    files: Sequence[Path], stored_files: Sequence[Path], levels: pd.DataFrame, settings: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """`levels` says which pipelines hold their level on the cohorts. No other is recommended."""
    parts = with_stored(read_parts(files), read_parts(stored_files), settings["stored_peers"])
    scores, fdr = parts["scores"], settings["fdr"]
    developed = {(name, dataset) for name, datasets in settings["developed_on"].items() for dataset in datasets}
    scores["developed_on"] = pd.MultiIndex.from_frame(scores[["pipeline", "dataset"]]).isin(list(developed))
    calibration = _calibration(concat_rows(read_table(path) for path in files if path.stem == "nulls"))
    liberal = _liberal(calibration)

    def unfit(data: str) -> set[str]:
        return unfit_pipelines(levels[levels["data"].isin(["real", data])], scores)

    def ranking_by(split: Callable[[pd.DataFrame], groups.Groups], column: str) -> pd.DataFrame:
        tables = [
            ranking.rank(rows, fdr, liberal, settings["seed"], unfit(data)).assign(data=data, **{column: name})
            for data, own in groups.by_data(scores)
            for name, rows in split(own)
        ]
        columns = ["data", column, *ranking.COLUMNS]
        return concat_rows(tables, columns)[columns]

    ranks = ranking_by(groups.by_input, "input")
    duels = [ranking.head_to_head(own, settings["seed"]).assign(data=data) for data, own in groups.by_data(scores)]
    return {
        "ranking": ranks,
        "what_to_use": what_to_use(levels, ranks),
        "by_kind": ranking_by(groups.by_kind, "kind"),
        "head_to_head": concat_rows(duels).reindex(columns=["data", *(duels[0].columns[:-1] if duels else [])]),
        "mean_curves": _mean_curves(parts["curves"], scores, ranks),
        "leaderboard": scores[[*LEADERBOARD, "developed_on"]],
        "calibration": calibration,
        "timings": parts["seconds"],
        "left_out": parts["reasons"],
    }


def _calibration(nulls: pd.DataFrame) -> pd.DataFrame:
    if nulls.empty:
        return pd.DataFrame(columns=CALIBRATION)
    totals = nulls.assign(splits=1).groupby(["pipeline", "dataset"], as_index=False).sum()
    for name in ("p_under_0.05", "p_under_0.01"):
        totals[f"share_{name}"] = totals[name] / totals["tested"].clip(lower=1)
    return totals.assign(mean_called=totals["called"] / totals["splits"])[CALIBRATION]


def _liberal(calibration: pd.DataFrame) -> set[str]:
    """The pipelines with too many small p-values where nothing differs, on average over the datasets."""
    shares = calibration.groupby("pipeline")["share_p_under_0.01"].mean()
    return set(shares.index[shares > ranking.TOLERATED * STRICT_LEVEL])


def label_of(scores: pd.DataFrame) -> str:
    """The data behind these scores: the real datasets by provenance, or the simulated ones if there are no others."""
    _, shown = next(groups.by_data(scores), (None, scores))
    names = shown.groupby("provenance")["dataset"].unique()
    return ". ".join(f"{provenance.capitalize()} data: {', '.join(own)}" for provenance, own in names.items())


def _mean_curves(curves: pd.DataFrame, scores: pd.DataFrame, ranks: pd.DataFrame) -> pd.DataFrame:
    """Recall and false share at each nominal FDR, in the order of each input's ranking, for the figures' data."""
    rows = curves.merge(next(groups.by_data(scores), (None, scores))[1][[*KEYS, "experiment", "changed", "test"]])
    calls = (rows["true_positives"] + rows["false_positives"]).clip(lower=1)
    rows = rows.assign(recall=rows["true_positives"] / rows["changed"], fdp=rows["false_positives"] / calls)
    point = ["pipeline", "test", "nominal"]
    means = rows.groupby([*point, "experiment"])[["recall", "fdp"]].mean().groupby(point).mean().reset_index()
    shown = groups.real_if_any(ranks).query("source != 'control'")
    return shown[["input", "pipeline"]].merge(means)
