"""Simulated search results: families of homologues, correct and wrong matches, and decoys."""

from typing import NamedTuple

import numpy as np
import pandas as pd

FAMILY, OWN_PEPTIDES, FAMILY_PEPTIDES = 3, 12, 4
PRESENT = 0.3  # of the proteins
WRONG_MATCHES = 2  # for each protein
CORRECT_SCORE = 3.0  # the mean; wrong matches score about 0, and all have a spread of 1


class Search(NamedTuple):
    matches: pd.DataFrame
    present: set[str]


def simulated_search(proteins: int, seed: int) -> Search:
    """Half of the proteins are in families of three. A wrong match hits any target or decoy peptide alike."""
    rng, names = np.random.default_rng(seed), [f"P{number}" for number in range(proteins)]
    families = [names[at : at + FAMILY] for at in range(0, proteins // 2, FAMILY)]
    owners = [[name] for name in names for _ in range(OWN_PEPTIDES)]
    owners += [family for family in families for _ in range(FAMILY_PEPTIDES)]
    amounts = dict(zip(names, (rng.random(proteins) < PRESENT) * rng.lognormal(-1, 1.2, proteins), strict=True))
    rates = np.array([sum(amounts[name] for name in own) for own in owners]) * rng.gamma(1, 1, len(owners))
    correct = np.repeat(np.arange(len(owners)), rng.poisson(rates))
    wrong = rng.integers(2 * len(owners), size=WRONG_MATCHES * proteins)

    peptide = np.concatenate([correct, wrong])
    lists = np.array([";".join(tag + name for name in own) for tag in ("", "DECOY_") for own in owners])
    matches = {
        "run": "simulated",
        "spectrum": np.arange(len(peptide)).astype(str),
        "peptide": np.char.add("K", peptide.astype(str)),
        "proteins": lists[peptide],
        "score": rng.normal(CORRECT_SCORE * (np.arange(len(peptide)) < len(correct))),
        "decoy": peptide >= len(owners),
    }
    return Search(pd.DataFrame(matches), {name for name, amount in amounts.items() if amount})
