"""Advice on data without truth: run every pipeline on trials with planted changes, and see which finds them."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd
from tqdm import tqdm

from lfqlab.abundance.quantities import Quantities
from lfqlab.benchmark.null_splits import FIRST, SECOND
from lfqlab.benchmark.recommendation import advice_table
from lfqlab.benchmark.scoring import against_truth
from lfqlab.benchmark.trials import PLANTINGS, Splits, can_be_halved, is_paired, planted, splits_of
from lfqlab.design.model import Demands, design_of
from lfqlab.design.understood import say_what_was_understood, understood
from lfqlab.messages.errors import InputError
from lfqlab.messages.log import quiet
from lfqlab.pipelines.grid import run_each
from lfqlab.pipelines.settings import Pipeline
from lfqlab.stats import TESTS

log = logging.getLogger(__name__)

FEWEST_PROTEINS, FEWEST_SAMPLES = 50, 5


def advise(
    quantities: Quantities,
    samples: pd.DataFrame,
    conditions: tuple[str, str],
    pipelines: Mapping[str, Pipeline],
    fdr: float,
    trials: int,
    seed: int,
    progress: bool = False,
    every_test: bool = False,
    blocks: bool = True,
) -> pd.DataFrame:
    """One row a pipeline, best first. `every_test` adds the tests that the data allow and the pipelines leave out."""
    design = design_of(samples, *conditions, Demands(takes_blocks=True, blocks=blocks))
    say_what_was_understood(understood(design, samples), samples)
    if len(design.condition) < FEWEST_SAMPLES:
        controls, cases = np.bincount(design.condition)
        raise InputError(
            f"{samples.attrs.get('source', 'the sample sheet')}: too few runs to split. Advice needs {FEWEST_SAMPLES} "
            f"samples, and there are {cases} and {controls}; add runs, or use the default test"
        )
    if trials < 1:
        raise InputError("advice needs a trial; give --trials 2 or more")
    if every_test:
        pipelines = _with_every_test(pipelines, quantities, is_paired(samples, design), seed)
    pipelines = {name: replace(one, blocks=one.blocks and blocks) for name, one in pipelines.items()}
    # Halves of one condition are the purer null, but may be too small to find anything in.
    for halve in (True, False) if can_be_halved(samples, design) else (False,):
        with quiet():
            splits = splits_of(quantities, samples, design, max(trials, len(PLANTINGS)), seed, halve)
        table = advice_table(
            _outcomes(quantities, splits, pipelines, fdr, seed, progress), fdr, splits.narrowing, pipelines
        )
        if table["recommended"].any():
            break
    return table


def _with_every_test(
    pipelines: Mapping[str, Pipeline], quantities: Quantities, paired: bool, seed: int
) -> dict[str, Pipeline]:
    """A test that is entered only for a measure that the data lack runs as `compare` would run it."""
    usable = {
        name: pipeline for name, pipeline in pipelines.items() if pipeline.measure in (None, *quantities.matrices)
    }
    entered = {pipeline.test for pipeline in usable.values()}
    others = [name for name, method in TESTS.items() if name not in entered and (paired or not method.paired)]
    return usable | {name: Pipeline(name, seed=seed) for name in others}


def _outcomes(
    quantities: Quantities, splits: Splits, pipelines: Mapping[str, Pipeline], fdr: float, seed: int, progress: bool
) -> pd.DataFrame:
    """For each pipeline, trial and size of change (0 for none): the `proteins`, and the `true` and `false` calls."""
    if len(splits.proteins) < FEWEST_PROTEINS:
        raise InputError(
            f"advice needs {FEWEST_PROTEINS} proteins that do not differ already, to plant changes in, and there are "
            f"{len(splits.proteins)}; supply the whole table, or use the default test"
        )
    rng, outcomes, reasons = np.random.default_rng(seed), [], {}
    with (
        tqdm(
            total=len(splits.sheets) * len(pipelines), desc="trials", leave=False, disable=None if progress else True
        ) as bar,
        quiet(),
    ):
        for sheet, planting in zip(splits.sheets, cycle(PLANTINGS)):
            changed, truth = planted(quantities, sheet, splits.proteins, PLANTINGS[planting], rng)
            for outcome in run_each(changed, sheet, SECOND, FIRST, pipelines):
                bar.update()
                if outcome.results is None:
                    reasons[outcome.name] = outcome.reason.split(";")[0].removesuffix(
                        f" for {pipelines[outcome.name].test}"
                    )
                else:
                    outcomes.append(
                        _calls(outcome.results, truth, fdr).assign(pipeline=outcome.name, planting=planting)
                    )
    if not outcomes:
        raise InputError(f"no pipeline applies: {next(iter(reasons.values()))}; list others under 'pipelines'")
    for reason, names in pd.Series(list(reasons), list(reasons.values())).groupby(level=0):
        log.info("%s %s not apply: %s", ", ".join(names), "does" if len(names) == 1 else "do", reason)
    return pd.concat(outcomes)


def _calls(results: pd.DataFrame, truth: pd.Series, fdr: float) -> pd.DataFrame:
    rows = against_truth(results, truth)
    called = rows["q_value"] <= fdr
    counts = pd.DataFrame({"proteins": 1, "true": called & rows["right"], "false": called & ~rows["right"]})
    return counts.groupby(truth.abs().round(9).rename("size")).sum().reset_index()
