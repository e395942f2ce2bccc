"""Advice on data without truth: plant changes in null splits of the user's own runs, and see what finds them."""

import logging
from collections.abc import Mapping
from itertools import cycle, islice, zip_longest

import numpy as np
import pandas as pd
from tqdm import tqdm

from lfqlab.abundance.matrix import proteins_of
from lfqlab.abundance.quantities import Quantities
from lfqlab.benchmark.null_splits import FIRST, SECOND, null_splits
from lfqlab.benchmark.scoring import against_truth, f1
from lfqlab.design.model import Demands, design_of
from lfqlab.errors import InputError
from lfqlab.messages import quiet
from lfqlab.pipelines.grid import run_each
from lfqlab.pipelines.settings import Pipeline
from lfqlab.simulate.planting import detection_curve, scaled, thinned

log = logging.getLogger(__name__)

FOLDS = np.array([1.25, 1.5, 2, 3, 4, 8, 16])
PLANTED = 0.1  # of the proteins
FEWEST_PROTEINS = 100
POWER = 0.8
TOLERATED = 2.0  # times the nominal FDR


def advise(
    quantities: Quantities,
    samples: pd.DataFrame,
    conditions: tuple[str, str],
    pipelines: Mapping[str, Pipeline],
    fdr: float,
    trials: int,
    seed: int,
    progress: bool = False,
) -> pd.DataFrame:
    """One row a pipeline, best first."""
    design = design_of(samples, *conditions, Demands())
    groups = [null_splits(samples[samples["run"].isin(runs)], trials, seed) for runs in design.groups]
    sheets = [sheet for pair in zip_longest(*groups) for sheet in pair if sheet is not None]
    sizes = np.bincount(design.condition)[::-1]
    if not sheets:
        raise InputError(
            f"{samples.attrs.get('source', 'the sample sheet')}: too few runs to split. Advice needs 4 samples of one "
            f"condition, and there are {sizes[0]} and {sizes[1]}; add runs, or follow the leaderboard"
        )
    if len(quantities.proteins) < FEWEST_PROTEINS or trials < 1:
        raise InputError(
            f"advice needs a trial and {FEWEST_PROTEINS} proteins to plant changes in; supply the whole table"
        )
    rng, outcomes, reasons, tried = np.random.default_rng(seed), [], {}, list(islice(cycle(sheets), trials))
    with tqdm(total=trials * len(pipelines), desc="trials", disable=not progress) as bar, quiet():
        for sheet in tried:
            planted, truth = _plant(quantities, sheet, rng)
            for outcome in run_each(planted, sheet, SECOND, FIRST, pipelines):
                bar.update()
                if outcome.results is None:
                    reasons[outcome.name] = outcome.reason
                    continue
                rows = against_truth(outcome.results, truth).assign(pipeline=outcome.name)
                outcomes.append(
                    rows.assign(called=rows["q_value"] <= fdr).filter(["pipeline", "truth", "right", "called"])
                )
    for name, reason in reasons.items():
        log.info("%s does not apply: %s", name, reason.split(";")[0])
    if not outcomes:
        raise InputError(f"no pipeline applies: {next(iter(reasons.values()))}")
    halves = np.mean(
        [
            sum(1 / sheet.drop_duplicates("sample" if "sample" in sheet else "run")["condition"].value_counts())
            for sheet in tried
        ]
    )
    return _summary(pd.concat(outcomes), fdr, float(np.sqrt(sum(1 / size for size in sizes) / halves)), pipelines)


def _plant(quantities: Quantities, sheet: pd.DataFrame, rng: np.random.Generator) -> tuple[Quantities, pd.Series]:
    runs, second = list(sheet["run"]), (sheet["condition"] == SECOND).to_numpy()
    matrices = {
        name: matrix[runs].dropna(how="all") for name, matrix in quantities.matrices.items() if name != "fragment"
    }
    proteins = pd.Index(
        sorted({name for matrix in matrices.values() for name in proteins_of(matrix).unique()}), name="protein"
    )
    truth = pd.Series(0.0, proteins)
    chosen = rng.choice(len(proteins), int(PLANTED * len(proteins)), replace=False)
    truth.iloc[chosen] = np.log2(np.resize(FOLDS, len(chosen))) * rng.choice([-1, 1], len(chosen))
    for name, matrix in matrices.items():
        change = truth.reindex(proteins_of(matrix)).to_numpy()[:, None]
        factors = 2 ** -np.maximum(np.where(second, -change, change), 0)
        matrices[name] = (
            thinned(matrix, factors, rng) if name == "count" else scaled(matrix, factors, detection_curve(matrix), rng)
        )
    return Quantities(matrices, quantities.proteins.loc[proteins]), truth


def _smallest(power: pd.Series) -> float:
    """The log2 change at which the power reaches POWER."""
    rising = power.cummax()
    return (
        float(np.interp(POWER, rising + 1e-9 * np.arange(len(rising)), rising.index))
        if rising.max() >= POWER
        else np.nan
    )


def _summary(rows: pd.DataFrame, fdr: float, narrowing: float, pipelines: Mapping[str, Pipeline]) -> pd.DataFrame:
    """`narrowing` is the whole design's standard error over that of a split."""
    rows = rows.assign(
        true=rows["called"] & rows["right"], false=rows["called"] & ~rows["right"], changed=rows["truth"] != 0
    )
    totals = rows.groupby("pipeline")[["true", "false", "changed"]].sum()
    planted = rows[rows["changed"]]
    smallest = (
        planted.groupby(["pipeline", planted["truth"].abs().round(9)])["true"].mean().unstack().apply(_smallest, axis=1)
    )
    table = pd.DataFrame(
        {
            "power": totals["true"] / totals["changed"],
            "realised_fdr": totals["false"] / (totals["true"] + totals["false"]).clip(lower=1),
            "f1": f1(totals["true"], totals["false"], totals["changed"]),
            "smallest_fold_change": 2 ** (smallest * narrowing),
            "smallest_in_splits": 2**smallest,
        }
    )
    table["fdr_holds"] = (table["realised_fdr"] <= TOLERATED * fdr) & (table["power"] > 0)
    table = table.sort_values(["fdr_holds", "f1"], ascending=False).reset_index()
    return table.assign(recommended=table.index == 0, arguments=[pipelines[name].flags() for name in table["pipeline"]])


def recommendation(table: pd.DataFrame, fdr: float) -> str:
    best = table.iloc[0]
    text = (
        f"Recommended: {best['pipeline']} (`{best['arguments']}`). It found {best['power']:.0%} of the planted "
        f"changes, with a realised FDR of {best['realised_fdr']:.1%} at a nominal {fdr:.0%}. "
    )
    if not best["fdr_holds"]:
        text += "No pipeline both found changes and kept near its nominal FDR, so treat any list with caution. "
    if np.isnan(best["smallest_fold_change"]):
        return text + f"No planted change, up to {FOLDS[-1]:g}-fold, was found {POWER:.0%} of the time."
    return text + (
        f"The smallest change that this design detects {POWER:.0%} of the time is about "
        f"{best['smallest_fold_change']:.1f}-fold ({best['smallest_in_splits']:.1f}-fold in the smaller splits)."
    )
