"""Accuracy beyond the leaderboard. Run it after `make run`.

python benchmarks/accuracy.py [null_splits | without_truth | simulations | counts_alone | left_out | ...]
"""

import logging
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import lfqlab
from lfqlab.benchmark.null_splits import FIRST, SECOND, null_splits
from lfqlab.benchmark.scoring import against_truth, error_rates
from lfqlab.datasets.dataset import load_dataset
from lfqlab.experiment.experiment import Experiment
from lfqlab.identify.shared_peptides import assign_proteins
from lfqlab.identify.species import as_observations
from lfqlab.messages.log import collected
from lfqlab.pipelines.grid import run_each
from lfqlab.pipelines.settings import Pipeline
from lfqlab.simulate.searches import simulated_search
from lfqlab.simulate.two_groups import ABSENT, Scenario, simulate

DEFAULT = {"combined": Pipeline("combined")}
SPLIT_SIZES, SPLITS_OF_A_SIZE, SPLITS_OF_A_DATASET = (4, 6, 10, 16), 5, 20
SCENARIOS = [
    *({"changed": share, "up": up} for share in (0, 0.05, 0.3, 0.6) for up in (0.5, 1)),
    *({"sizes": (size, size), "changed": 0.3, "replicates": 6} for size in (0.26, 3.3, ABSENT)),
    *({"sizes": (0, 0.8), "changed": share, "replicates": 6} for share in (0.6, 1)),
    *({"replicates": n, "biology": 0.3} for n in (2, 8, 50)),
    *({"proteins": n, "changed": 0.2} for n in (50, 10_000)),
    *({"missing": share, "ions": ions} for share in (0, 0.6) for ions in (1, 2)),
]
# The constants that were chosen by looking at the real data, and the values on either side.
TUNED = {
    "lfqlab.stats.signals.pooling.WEIGHT_EXPONENT": (-0.15, -0.35),
    "lfqlab.stats.signals.pooling.LEAST_RESPONSE": (1,),
    "lfqlab.stats.signals.detection.PRIOR_SAMPLES": (2, 12),
    "lfqlab.stats.models.empirical_null.CLEAR_OVERLAP": (0.1, 0.3),
    "lfqlab.stats.models.empirical_null.MOST_INFLATION": (0.5,),
    "lfqlab.stats.combined.MOST_TECHNICAL": (10,),
}
MOST_FALSE = 0.09


def real_datasets():
    for path in sorted(Path("results/datasets").iterdir()):
        if (dataset := load_dataset(list(path.iterdir()))).about["provenance"] != "simulated":
            yield dataset, Experiment(dataset.observations)


def on_null_splits():
    """Random halves of one condition, of all its runs and of fewer."""
    rows = []
    for dataset, experiment in real_datasets():
        conditions = [runs for _, runs in dataset.analysable.groupby("condition")]
        seeds = range(SPLITS_OF_A_SIZE * (1 if len(conditions) > 1 else 6))
        draws = [
            (runs, size, seed) for seed in seeds for runs in conditions for size in SPLIT_SIZES if size <= len(runs)
        ]
        seen = set()
        for runs, size, seed in draws[: SPLITS_OF_A_DATASET if len(conditions) > 1 else None]:
            for sheet in null_splits(runs.sample(size, random_state=seed), 1, seed):
                halves = frozenset(sheet.groupby("condition")["run"].agg(frozenset))
                if halves not in seen:
                    seen.add(halves)
                    (outcome,) = run_each(experiment, sheet, SECOND, FIRST, DEFAULT)
                    rows.append((dataset.name, (outcome.results["q_value"] <= 0.05).any()))
    table = pd.DataFrame(rows, columns=["dataset", "called"]).groupby("dataset")["called"].agg(["size", "sum"])
    return pd.concat([table, table.sum().to_frame("all").T]).set_axis(["splits", "with_a_call"], axis=1)


def without_truth():
    """Of the plain test's hundred strongest proteins, how many it calls itself, and how many of those we call alike."""
    rows = {}
    for dataset, experiment in real_datasets():
        plain = Pipeline("moderated-t" if "ion" in dataset.measures else "moderated-quasi-poisson")
        for contrast in dataset.contrasts if dataset.truth is None else []:
            outcomes = run_each(experiment, dataset.analysable, *contrast, DEFAULT | {"plain": plain})
            ours, theirs = (outcome.results for outcome in outcomes)
            if theirs is None:
                continue
            strongest = theirs.nsmallest(100, "p_value")
            alike = ours.loc[strongest.index][ours["statistic"][strongest.index] * strongest["statistic"] > 0]
            rows[dataset.name, *contrast] = {
                "calls": (ours["q_value"] <= 0.05).sum(),
                "plain_calls": (theirs["q_value"] <= 0.05).sum(),
                "same_direction": len(alike),
                "p_under_0.05": (alike["p_value"] <= 0.05).sum(),
                "called": (alike["q_value"] <= 0.05).sum(),
            }
    return pd.DataFrame(rows).T


def simulations():
    rows = {}
    for settings in SCENARIOS:
        observations, samples, truth = simulate(Scenario(**settings))
        row = rows[f"simulated {settings}"] = {}
        for method in ("moderated-t", "combined"):
            with collected() as warnings:
                rates = error_rates(
                    against_truth(lfqlab.compare(observations, samples, "B", "A", method=method), truth), 0.05
                )
            row |= {f"{method} true": rates["true_positives"], f"{method} false": rates["false_positives"]}
        row["warnings"] = len(warnings)
    return pd.DataFrame(rows).T


def simulated_counts(spread, changed):
    """Negative binomial counts of 3 + 3 runs, whose first proteins change. `spread` is of the log dispersions."""
    rng = np.random.default_rng(0)
    samples = pd.DataFrame({"run": list("uvwxyz"), "condition": list("AAABBB")})
    means = rng.lognormal(2, 1.3, (10 * changed, 1)) * np.ones(6)
    changes = rng.choice([-1, 1], changed) * rng.uniform(1, 2.5, changed)
    means[:changed] *= 2 ** np.outer(changes, np.repeat([-0.5, 0.5], 3))
    dispersion = 0.1 * rng.lognormal(0, spread, (len(means), 1))
    counts = rng.poisson(means * rng.gamma(1 / dispersion, dispersion, means.shape))
    names = pd.Index([f"P{number:05d}" for number in range(len(means))], name="protein")
    return pd.DataFrame(counts, names, list(samples["run"])).reset_index(), samples


def counts_alone():
    """True calls on simulated counts; and null splits of 3 + 3 with a call, of the real data that have only counts."""
    tests, rows, changed = {name: Pipeline(name) for name in ("combined", "moderated-quasi-poisson")}, {}, 500
    for kind, spread in (("one dispersion", 0), ("unlike dispersions", 0.7)):
        table, samples = simulated_counts(spread, changed)
        results = {name: lfqlab.compare(table, samples, "B", "A", method=name, measure="count") for name in tests}
        rows[f"simulated, {kind}"] = [(one["q_value"][:changed] <= 0.05).sum() for one in results.values()]
    for dataset, experiment in real_datasets():
        conditions = [runs for _, runs in dataset.analysable.groupby("condition") if len(runs) >= 6]
        if dataset.measures != ["count"] or not conditions:
            continue
        draws = [(runs.sample(6, random_state=seed), seed) for runs in conditions for seed in range(10)]
        called = [
            [(one.results["q_value"] <= 0.05).any() for one in run_each(experiment, sheet, SECOND, FIRST, tests)]
            for runs, seed in draws
            for sheet in null_splits(runs, 1, seed)
        ]
        rows[f"{dataset.name}, {len(called)} null splits"] = np.sum(called, axis=0)
    return pd.DataFrame(rows, list(tests)).T


def left_out():
    """For each experiment, choose among the constants' values on all the others, and score the choice on it."""
    datasets = [pair for pair in real_datasets() if pair[0].truth is not None]
    scores = {"shipped": _by_experiment(datasets)}
    for constant, values in TUNED.items():
        for value in values:
            with mock.patch(constant, value):
                scores[f"{constant.rsplit('.')[-1]}={value}"] = _by_experiment(datasets)
    table, rows = pd.concat(scores, names=["choice"]), {}
    print(table.groupby("choice").mean().round(3))
    for experiment in scores["shipped"].index:
        others = table.drop(experiment, level="experiment").groupby("choice").mean()
        choice = (others["recall"] - (others["fdp"] > MOST_FALSE) * (1 + others["fdp"] * 10)).idxmax()
        rows[experiment, choice] = scores[choice].loc[experiment]
    held_out = pd.DataFrame(rows).T
    return pd.concat([held_out, held_out.mean().to_frame(("mean", "")).T]).round(3)


def _by_experiment(datasets):
    rows = []
    for dataset, experiment in datasets:
        for contrast in dataset.contrasts:
            (outcome,) = run_each(experiment, dataset.analysable, *contrast, DEFAULT)
            rates = error_rates(against_truth(outcome.results, dataset.true_ratios(*contrast)), 0.05)
            rows.append(rates | {"experiment": dataset.about.get("experiment", dataset.name)})
    return pd.DataFrame(rows).groupby("experiment")[["recall", "fdp"]].mean()


def protein_probabilities():
    """On a simulated search at 1% FDR: the mean probability beside the share that is present; and the protein FDR."""
    search = simulated_search(20_000, seed=1)

    def is_present(groups):
        return pd.Series([not search.present.isdisjoint(group.split(";")) for group in groups], groups)

    for fdr in (0.01, 0.05):
        groups = assign_proteins(as_observations(search.matches, "simulated", 0.05, fdr))["protein"].unique()
        print(f"simulated: {1 - is_present(groups).mean():.3f} of the proteins are false at a protein FDR of {fdr}")
    said = assign_proteins(as_observations(search.matches, "simulated"), "probability")
    said = said.groupby(said["protein"].astype(str))["protein_probability"].first()
    table = pd.DataFrame({"said": said, "present": is_present(said.index)})
    bins = table.groupby(pd.cut(said, [0, 0.5, 0.8, 0.95, 0.99, 1]))
    return bins.mean().assign(proteins=bins.size()).round(3)


PARTS = {
    "null_splits": on_null_splits,
    "without_truth": without_truth,
    "simulations": simulations,
    "counts_alone": counts_alone,
    "left_out": left_out,
    "protein_probabilities": protein_probabilities,
}

if __name__ == "__main__":
    logging.getLogger("lfqlab").addHandler(logging.NullHandler())
    for name in sys.argv[1:] or PARTS:
        print(f"{name}\n{PARTS[name]().to_string()}\n", flush=True)
