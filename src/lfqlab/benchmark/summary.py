"""The datasets' scores together: the leaderboard, the rankings, and what to use for each kind of experiment."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from lfqlab.benchmark import cohort_summary, errors, ranking
from lfqlab.benchmark.cohort_summary import ANY, KIND
from lfqlab.benchmark.ranking import COVERAGE, RANKED_BY, REAL, SIMULATED
from lfqlab.benchmark.score import KEYS, LEADERBOARD
from lfqlab.benchmark.stored import is_among, read_parts, with_stored
from lfqlab.tables.columns import concat_rows
from lfqlab.tables.files import read_table

STRICT_LEVEL = 0.01  # at which p-values on null splits are judged
CALIBRATION = ["pipeline", "dataset", "splits", "share_p_under_0.05", "share_p_under_0.01", "mean_called"]
WHAT_TO_USE = [
    *("data", *KIND, "pipeline", "splits_with_a_call", "recall", "cohorts", "splits", "holds_on_spike_ins"),
    *(RANKED_BY, "developed_on", "as_good"),
]
GROUP = ["data", "input"]  # the pipelines of one group are ranked together
ERRORS = ["pipeline", "trait", "group", *errors.COUNTED]
MEAN_CURVES = ["input", "pipeline", "test", "nominal", "recall", "fdp", "data", "developed_on"]
HEAD_TO_HEAD = ["pipeline", "rival", "contrasts", "experiments"]


def summarise(
    files: Sequence[Path],
    stored_files: Sequence[Path],
    cohorts: pd.DataFrame,
    levels: pd.DataFrame,
    settings: Mapping[str, Any],
) -> dict[str, pd.DataFrame]:
    """Return the leaderboard's tables by name, from the datasets' files of scores and the peers' stored ones.

    `cohorts` and `levels` are the scores on each cohort, and over all of them.
    """
    parts = with_stored(read_parts(files), read_parts(stored_files), settings["stored_peers"])
    scores = ranking.with_labels(parts["scores"], settings)
    calibration = _calibration(concat_rows(read_table(path) for path in files if path.stem == "nulls"))
    liberal = _liberal(calibration)

    def rank(group: Mapping[str, str], rows: pd.DataFrame) -> pd.DataFrame:
        return ranking.rank(rows, settings["fdr"], liberal, settings["seed"], _levels_for(group, levels))

    groups = list(_groups(scores))
    kinds = [(group | {"kind": kind}, own) for group, rows in groups for kind, own in ranking.by_kind(rows)]
    ranks = _stacked([(group, rank(group, rows)) for group, rows in groups], [*GROUP, *ranking.COLUMNS])
    by_kind = _stacked([(group, rank(group, rows)) for group, rows in kinds], ["kind", *GROUP, *ranking.COLUMNS])
    return {
        "ranking": ranks,
        "what_to_use": what_to_use(cohorts, levels, ranks),
        "by_kind": by_kind,
        "by_dataset": _by_dataset(scores),
        "errors": _stacked([(group, _errors(parts["errors"], rows)) for group, rows in groups], [*GROUP, *ERRORS]),
        "head_to_head": _stacked([(group, ranking.head_to_head(rows)) for group, rows in groups], GROUP + HEAD_TO_HEAD),
        "mean_curves": _mean_curves(parts["curves"], groups, ranks),
        "leaderboard": scores[[*LEADERBOARD, "developed_on"]],
        "calibration": calibration,
        "timings": parts["seconds"],
        "left_out": parts["reasons"],
    }


def _groups(scores: pd.DataFrame) -> Iterator[tuple[dict[str, str], pd.DataFrame]]:
    for data, own in ranking.by_data(scores):
        for name, rows in ranking.by_input(own):
            yield {"data": data, "input": name}, rows


def _stacked(tables: Sequence[tuple[Mapping[str, str], pd.DataFrame]], first: list[str]) -> pd.DataFrame:
    """Put tables one below another, each with the labels of its group, and with these columns first."""
    table = concat_rows([rows.assign(**group) for group, rows in tables], first)
    return table[[*first, *table.columns.drop(first)]]


def _levels_for(group: Mapping[str, str], levels: pd.DataFrame) -> pd.DataFrame:
    """Return the pipelines' levels on the cohorts of a ranking's measure. Only real cohorts judge real data."""
    measure = "counts" if group["input"] == "counts" else "intensities"
    own = levels[(levels["input"] == measure) & (levels["unit"] == ANY)]
    own = ranking.real_if_any(own) if group["data"] == SIMULATED else own[own["data"] == REAL]
    return own.set_index("pipeline")


def _by_dataset(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each pipeline's means over each dataset's contrasts, with the input that it used there."""
    entrants = scores[scores["source"] != "control"]
    inputs = {frozenset(measures): name for name, measures in ranking.INPUTS.items()}
    entrants = entrants.assign(input=[inputs[frozenset(uses.split("+"))] for uses in entrants["uses"]])
    means = dict.fromkeys([RANKED_BY, "recall", "fdp"], "mean")
    labels = dict.fromkeys(["input", "developed_on", "held_out", "provenance"], "first")
    return entrants.groupby(["dataset", "pipeline"], as_index=False).agg(means | labels)


def _errors(counted: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    """Sum the misses and the false calls among each kind of protein, over the contrasts of these scores."""
    own = counted[is_among(counted, scores, KEYS)]
    sums = own.groupby(["pipeline", "trait", "group"], as_index=False)[errors.COUNTED].sum()
    order = pd.DataFrame(errors.every_group(), columns=["trait", "group"])
    return order.merge(sums).sort_values("pipeline", kind="stable") if len(sums) else sums


def _calibration(nulls: pd.DataFrame) -> pd.DataFrame:
    if nulls.empty:
        return pd.DataFrame(columns=CALIBRATION)
    totals = nulls.assign(splits=1).groupby(["pipeline", "dataset"], as_index=False).sum()
    for name in ("p_under_0.05", "p_under_0.01"):
        totals[f"share_{name}"] = totals[name] / totals["tested"].clip(lower=1)
    return totals.assign(mean_called=totals["called"] / totals["splits"])[CALIBRATION]


def _liberal(calibration: pd.DataFrame) -> set[str]:
    """Return the pipelines with too many small p-values where nothing differs, on average over the datasets."""
    shares = calibration.groupby("pipeline")["share_p_under_0.01"].mean()
    return set(shares.index[shares > ranking.TOLERATED * STRICT_LEVEL])


def label_of(scores: pd.DataFrame) -> str:
    """Name the data behind these scores: the real datasets by provenance, or else the simulated ones."""
    is_real = scores["provenance"] != SIMULATED
    names = (scores[is_real] if is_real.any() else scores).groupby("provenance")["dataset"].unique()
    return ". ".join(f"{provenance.capitalize()} data: {', '.join(own)}" for provenance, own in names.items())


def _mean_curves(
    curves: pd.DataFrame, groups: Sequence[tuple[Mapping[str, str], pd.DataFrame]], ranks: pd.DataFrame
) -> pd.DataFrame:
    """Return the mean recall and false share at each nominal FDR, on the data of each input's headline ranking."""
    scores, tables = {(group["data"], group["input"]): rows for group, rows in groups}, []
    for name, ranked in ranking.headline(ranks):
        rows = curves.merge(scores[ranked["data"].iloc[0], name][[*KEYS, "experiment", "changed", "test"]])
        calls = (rows["true_positives"] + rows["false_positives"]).clip(lower=1)
        rows = rows.assign(recall=rows["true_positives"] / rows["changed"], fdp=rows["false_positives"] / calls)
        point = ["pipeline", "test", "nominal"]
        means = rows.groupby([*point, "experiment"])[["recall", "fdp"]].mean().groupby(point).mean().reset_index()
        tables.append(ranked.query("source != 'control'")[[*GROUP, "pipeline", "developed_on"]].merge(means))
    return concat_rows(tables, MEAN_CURVES)[MEAN_CURVES]


def what_to_use(cohorts: pd.DataFrame, levels: pd.DataFrame, ranks: pd.DataFrame) -> pd.DataFrame:
    """Return the pipeline to recommend for each kind of experiment that a cohort stands for, and those as good."""
    chosen = []
    for data, own in ranking.by_data(cohorts.dropna(subset="splits_with_a_call")):
        for kind, rows in cohort_summary.kinds(own):
            if kind["unit"] == ANY:
                continue
            group = {"data": data} | kind
            overall = _levels_for(group, levels)
            of_kind = levels[(levels[list(group)] == pd.Series(group)).all(axis=1)].set_index("pipeline")
            holding = of_kind.drop(overall.index[~overall["holds_level"]], errors="ignore")
            spike_ins = ranks[(ranks["data"] == data) & (ranks["input"] == kind["input"])].set_index("pipeline")
            chosen.append(_best_on_cohorts(rows, holding.assign(holds_on_spike_ins=spike_ins["calibrated"])) | group)
    return pd.DataFrame(chosen, columns=WHAT_TO_USE)


def _best_on_cohorts(cohorts: pd.DataFrame, levels: pd.DataFrame) -> dict[str, Any]:
    """Choose among the pipelines that hold their level, as `ranking.rank` does on the spike-ins."""
    is_covered = levels["cohorts"] >= COVERAGE * cohorts["experiment"].nunique()
    levels = levels[levels["holds_level"] & is_covered & (levels["source"] != "control")]
    eligible = list(levels["adjusted_recall"].sort_values(ascending=False, kind="stable").index)
    if not eligible:
        return {}
    developed, liberal = levels.index[levels["developed_on"] > 0], levels.index[levels["holds_on_spike_ins"].eq(False)]
    name, as_good = ranking.recommend(cohort_summary.recalls_of(cohorts), eligible, developed, liberal)
    others = ", ".join(other for other in eligible if as_good[other] and other != name)
    return levels.loc[name].to_dict() | {"pipeline": name, "as_good": others}
