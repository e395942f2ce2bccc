"""The tutorial's simulated study: five patients, each sampled before and after a treatment."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lfqlab.simulate.noise import add_noise, is_detected
from lfqlab.simulate.proteome import random_peptides

PROTEINS, PATIENTS, MEAN_PEPTIDES = 800, 5, 4
FOLDS = {"raised 4-fold": 4, "raised 2-fold": 2, "lowered 2-fold": 0.5, "lowered 4-fold": 0.25}
OF_EACH_FOLD = 20  # proteins
BETWEEN_PATIENTS, WITHIN_A_PATIENT, LOADS, NOISE, MISSING = 0.6, 0.15, 0.25, 0.2, 0.12
SEED = 1


class Example(NamedTuple):
    peptides: pd.DataFrame  # with a column for each run. A protein's description tells its true change
    samples: pd.DataFrame


def example_study() -> Example:
    rng = np.random.default_rng(SEED)
    samples = pd.MultiIndex.from_product(
        [["control", "treated"], [f"p{i + 1}" for i in range(PATIENTS)]], names=["condition", "patient"]
    ).to_frame(index=False)
    samples.insert(0, "run", samples["condition"] + "_" + samples["patient"])
    kinds = rng.permutation([*FOLDS] * OF_EACH_FOLD + ["unchanged"] * (PROTEINS - len(FOLDS) * OF_EACH_FOLD))
    change = np.log2([FOLDS.get(kind, 1) for kind in kinds])

    levels = rng.normal(22, 1.8, (PROTEINS, 1)) + np.tile(rng.normal(0, BETWEEN_PATIENTS, (PROTEINS, PATIENTS)), 2)
    levels += np.outer(change, samples["condition"] == "treated") + rng.normal(0, WITHIN_A_PATIENT, levels.shape)
    protein = np.repeat(np.arange(PROTEINS), rng.geometric(1 / MEAN_PEPTIDES, PROTEINS))
    logs = levels[protein] + rng.normal(0, 1.2, (len(protein), 1)) + rng.normal(0, LOADS, len(samples))
    intensities = np.where(is_detected(logs, MISSING, rng), np.round(2 ** add_noise(logs, NOISE, rng)), np.nan)
    names = {
        "protein": [f"SIM{number + 1:04d}" for number in protein],
        "gene": [f"Sim{number + 1}" for number in protein],
        "description": [f"Simulated protein, {kind}" for kind in kinds[protein]],
        "peptide": random_peptides(rng, len(protein)),
    }
    return Example(pd.DataFrame(names).join(pd.DataFrame(intensities, columns=samples["run"], dtype="Int64")), samples)
