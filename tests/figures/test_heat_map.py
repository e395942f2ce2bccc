import numpy as np
import pandas as pd
import pytest
from drawn import legible_texts

from lfqlab.figures.heat_map import heat_map


def draw(logs, conditions):
    called, groups = pd.DataFrame({"protein": logs.index}), pd.Series(conditions, logs.columns)
    return heat_map("B - A", called, logs, groups, "log2 ion abundance", 0.05, "mine.tsv")


def test_rows_are_centred_clustered_and_named_and_missing_values_stay_missing():
    rows = {"up": [1, 1, 3, 3], "down": [9, 9, 5, 5], "up too": [10, np.nan, 16, 16], "down too": [3, 3, 2, 2]}
    figure = draw(pd.DataFrame(rows, list("abcd")).T, list("AABB"))
    assert {"Missing", "log2 ion abundance, less the protein's mean in these samples"} <= set(legible_texts(figure))
    panel = figure.axes[1]
    names = [label.get_text() for label in panel.get_yticklabels()]
    shown = dict(zip(names, panel.collections[0].get_array().tolist(), strict=True))
    assert (shown["down"], shown["up too"]) == ([2, 2, -2, -2], [-4, None, 2, 2])
    assert abs(names.index("down") - names.index("down too")) == 1


@pytest.mark.parametrize(("calls", "samples"), [(0, 4), (1, 4), (40, 4), (70, 24), (40, 200), (3000, 200)])
def test_any_number_of_calls_and_samples_is_legible(calls, samples):
    names = [f"sp|P{row}|PROTEIN{row}_HUMAN" for row in range(calls)]
    logs = pd.DataFrame(np.random.default_rng(0).normal(size=(calls, samples)), names).add_prefix("patient_")
    figure = draw(logs, np.repeat(["A", "a condition with a name that goes on and on"], samples // 2))
    text = " | ".join(legible_texts(figure))
    assert text.count("_HUMAN") == (calls if calls <= 70 else 0)
    assert ("only the 1,500 with the strongest evidence" in text) == (calls == 3000)
    assert ("no protein is called at an FDR of 0.05" in text) == (calls == 0)
    assert figure.get_figwidth() <= 7.2 and figure.get_figheight() < 11
