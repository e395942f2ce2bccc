"""The leaderboard's figures, drawn from the reference's tables."""

import pandas as pd
import pytest

from lfqlab.benchmark import figures
from lfqlab.benchmark.summary import _mean_curves
from lfqlab.figures.style import method_styles
from lfqlab.layout import HOME
from lfqlab.tables.files import read_table

RANKING, LEVELS, BY_DATASET = (
    read_table(HOME / f"results/reference/benchmark/{name}.tsv") for name in ("ranking", "cohort_levels", "by_dataset")
)
STYLES = method_styles([*RANKING["pipeline"], *LEVELS["pipeline"]])


@pytest.fixture(scope="module")
def panels():
    return figures.spike_ins_and_cohorts(RANKING, LEVELS, "", 0.05, STYLES).axes


def test_no_two_pipelines_look_alike(panels):
    for axes in panels[1::2]:
        keys = axes.get_legend().legend_handles
        assert len({(key.get_color(), key.get_marker()) for key in keys}) == len(keys) > 5


def test_held_out_data_are_not_pooled_with_the_others(panels):
    row = RANKING.set_index(["data", "input", "pipeline"]).loc["held-out", "intensities", "combined"]
    points = [line.get_xydata().tolist() for line in panels[0].lines]
    assert panels[0].get_title() == f"Spike-ins, intensities: {row['experiments']} held-out experiments"
    assert [[row["fdp"], row["recall"]]] in points
    label = figures.datasets_drawn(RANKING, BY_DATASET, "Spike-ins")[0]
    named = set(label.split(": ")[1].rstrip(".").split(", "))
    assert named == set(BY_DATASET["dataset"][BY_DATASET["held_out"]])


def test_a_dagger_marks_a_pipeline_on_the_data_that_it_was_developed_on(panels):
    held_out, counts = ({text.get_text() for text in axes.get_legend().texts} for axes in panels[1::2])
    assert "combined" in held_out
    assert {"combined-count †", "edger"} < counts


def test_the_curves_are_of_the_data_that_the_ranking_is_of():
    scores = pd.DataFrame({"dataset": ["new", "old"], "experiment": ["new", "old"]})
    scores = scores.assign(case="B", control="A", pipeline="ours", test="t", changed=10)
    curves = scores[["dataset", "case", "control", "pipeline"]].assign(nominal=0.05, true_positives=[2, 10])
    curves["false_positives"] = 0

    def drawn(groups):
        ranks = pd.DataFrame([group for group, _ in groups]).assign(pipeline="ours", source="built-in")
        means = _mean_curves(curves, groups, ranks.assign(developed_on=(ranks["data"] == "real").astype(int)))
        line = figures.found_against_false(means, "", 0.05, method_styles(["ours"])).axes[0].lines[0]
        return line.get_label(), list(line.get_ydata())

    pooled = ({"data": "real", "input": "counts"}, scores)
    assert drawn([pooled]) == ("ours †", [0.6])
    assert drawn([pooled, ({"data": "held-out", "input": "counts"}, scores[:1])]) == ("ours", [0.2])
