import numpy as np
import pandas as pd
import pytest
from drawn import legible_texts

from lfqlab.figures import quality


@pytest.mark.parametrize(("runs", "conditions"), [(2, 2), (20, 10), (200, 40), (120, 60)])
def test_the_names_of_runs_and_conditions_do_not_collide(runs, conditions):
    names = [f"{number}_a_long_name_of_a_RUN_WITH_ITS_DATE_{number}" for number in range(runs)]
    groups = pd.Series([f"_{run % conditions} WEEKS OF $TREATMENT$ {run % conditions}" for run in range(runs)], names)
    matrix = pd.DataFrame(np.random.default_rng(0).lognormal(10, size=(60, runs)), columns=names)
    matrix = matrix.where(matrix > 3000)
    for figure in (
        quality.missing_values(matrix, groups, "ion abundance", "mine.tsv"),
        quality.normalisation(matrix, matrix.median(), groups, "ion abundance", "mine.tsv"),
        quality.principal_components(np.log2(matrix), groups, "ion abundance", "mine.tsv"),
    ):
        assert sum("WEEKS" in text for text in legible_texts(figure)) == (conditions if conditions <= 40 else 0)
    assert "mine.tsv" in legible_texts(quality.run_correlations(matrix, groups, "ion abundance", "mine.tsv"))


def test_runs_keep_their_own_values_when_grouped_by_condition():
    matrix = pd.DataFrame({"a1": [4, 4], "b1": [16, np.nan], "a2": [8, 8]})
    conditions, sizes = pd.Series(list("ABA"), matrix.columns), pd.Series({"a1": 0.5, "b1": 2, "a2": 1})
    bars = quality.missing_values(matrix, conditions, "ion abundance", "").axes[0]
    assert [label.get_text() for label in bars.get_xticklabels()] == ["a1", "a2", "b1"]
    assert [bar.get_height() for bar in bars.patches] == [0, 0, 50]
    before, after = quality.normalisation(matrix, sizes, conditions, "ion abundance", "").axes
    assert [[box.get_y() for box in panel.patches] for panel in (before, after)] == [[2, 3, 4], [3, 3, 3]]
