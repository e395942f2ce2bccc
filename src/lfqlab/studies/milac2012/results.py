"""The files of the paper's models, as its tables and figures read them."""

from pathlib import Path

import pandas as pd

from lfqlab.datasets.dataset import Outline
from lfqlab.tables.columns import LEVELS
from lfqlab.tables.files import read_parquet, read_table


def load_tests(path: Path, dataset: Outline) -> pd.DataFrame:
    return by_protein(read_table(path), dataset)


def by_protein(tests: pd.DataFrame, dataset: Outline) -> pd.DataFrame:
    """With `spiked`, and `tau` with the paper's sign."""
    return tests.assign(spiked=tests["protein"].isin(dataset.spiked), tau=-tests["statistic"]).set_index("protein")


def load_elements(path: Path) -> pd.DataFrame:
    """A table of w, by protein, peptide and species as far as the data go."""
    elements = read_parquet(path)
    return elements.set_index([level for level in reversed(LEVELS) if level in elements])


def at_finest_level(tests: pd.DataFrame) -> pd.DataFrame:
    """For each measure, the rows of the first level that has it."""
    return tests[(tests["level"] == tests.groupby("measure")["level"].transform("first")).to_numpy()]


def background_tests(tests: pd.DataFrame) -> pd.DataFrame:
    """What Figures 5 and 6 show: the tested background proteins at the finest level, ion abundance first."""
    finest = at_finest_level(tests)
    return finest[~finest["spiked"]].dropna(subset="p_value").sort_values("measure", ascending=False, kind="stable")
