"""What is lost by taking `lfqlab advise` on the leaderboard's experiments, with the truth hidden.

Run it after `make run`. Each dataset's first contrast is advised on, and the pipelines are judged on all its contrasts.
"""

import logging
from pathlib import Path

import pandas as pd

from lfqlab.benchmark.advice import advise
from lfqlab.datasets.dataset import load_dataset
from lfqlab.experiment.experiment import Experiment
from lfqlab.pipelines.settings import configured_pipelines
from lfqlab.settings.config import load_config
from lfqlab.tables.files import read_table

DEFAULT, SCORES = "combined", ["f1", "recall", "fdp"]


def main():
    scores = read_table(Path("results/benchmark/leaderboard.tsv")).query(
        "provenance != 'simulated' and source == 'built-in'"
    )
    pipelines, rows = configured_pipelines(load_config({})["pipelines"], 0), {}
    for (experiment, name), own in scores.groupby(["experiment", "dataset"]):
        dataset, real = (
            load_dataset(list((Path("results/datasets") / name).iterdir())),
            own.groupby("pipeline")[SCORES].mean().fillna(0),
        )
        quantities = Experiment(dataset.observations).quantities()
        advice = advise(quantities, dataset.analysable, dataset.contrasts[0], pipelines, 0.05, 6, 0).iloc[0]
        chosen = {
            "advised": advice["pipeline"] if advice["recommended"] else DEFAULT,
            "default": DEFAULT,
            "best": real["f1"].idxmax(),
        }
        rows[experiment, name] = pd.concat({role: real.loc[pipeline] for role, pipeline in chosen.items()})
        print(name, chosen, "" if advice["recommended"] else "(nothing was recommended)", flush=True)
    table = pd.DataFrame(rows).T.groupby(level=0).mean()
    print(pd.concat([table, table.mean().to_frame("mean").T]).round(3).to_string())


if __name__ == "__main__":
    logging.getLogger("lfqlab").addHandler(logging.NullHandler())
    main()
