import numpy as np
import pandas as pd
import pytest
import yaml
from chain import scored
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lfqlab.benchmark import entrants
from lfqlab.benchmark.ranking import (
    by_contrast,
    by_data,
    by_input,
    head_to_head,
    headline,
    leads_of,
    rank,
    with_labels,
)
from lfqlab.benchmark.standing import evidence_for, recommendation_from
from lfqlab.benchmark.stored import STALE, with_stored
from lfqlab.benchmark.truth_check import check_truth, protein_ratios
from lfqlab.layout import HOME
from lfqlab.pipelines.pipeline import Pipeline
from lfqlab.settings.config import default_config

NO_COHORTS = pd.DataFrame(columns=["splits_with_a_call", "holds_level"])
NO_LABELS = {"developed_on": {}, "defaults": []}


def scores(*rows, developed=()):
    """Each row is a pipeline, experiment, case, recall and false share."""
    table = pd.DataFrame(rows, columns=["pipeline", "experiment", "case", "recall", "fdp"])
    alike = dict.fromkeys(["f1", "pauc", "recall_at_true_5"], table["recall"])
    fixed = dict.fromkeys(["true_positives", "false_positives", "fold_change_error"], 1)
    table = table.assign(**alike, **fixed, dataset=table["experiment"], control="A", source="built-in", version=None)
    return table.assign(developed_on=table["pipeline"].isin(developed), default=False)


def ranked(*rows, liberal=(), levels=NO_COHORTS, developed=()):
    return rank(scores(*rows, developed=developed), 0.05, set(liberal), 0, levels).set_index("pipeline")


def on_experiments(pipeline, recalls, fdp=0.0):
    return [(pipeline, f"experiment {number}", "B", recall, fdp) for number, recall in enumerate(recalls)]


def test_an_experiment_has_one_vote_however_many_contrasts_it_has():
    row = ranked(*(("a", "x", case, 1.0, 0.0) for case in "BCD"), ("a", "y", "B", 0.2, 0.1)).loc["a"]
    assert row[["recall", "fdp", "recall_low", "recall_high"]].tolist() == pytest.approx([0.6, 0.05, 0.2, 1])


def test_pipelines_are_compared_where_both_ran():
    rows = [("all", "easy", "B", 0.9, 0), ("all", "hard", "B", 0.1, 0), ("choosy", "easy", "B", 0.8, 0)]
    ranks = ranked(*rows)
    assert ranks["recall"]["choosy"] > ranks["recall"]["all"]
    assert list(ranks.index) == ["all", "choosy"]
    duel = head_to_head(scores(*rows)).iloc[0]
    assert duel[["pipeline", "contrasts", "recall_lead"]].tolist() == ["all", 1, pytest.approx(0.1)]


def test_only_a_pipeline_that_keeps_its_promise_is_recommended():
    rows = [("bold", "x", "B", 0.9, 0.74), ("silent", "x", "B", 0, 0), ("oracle", "x", "B", 1, 0)]
    assert not ranked(*rows)["recommended"].any()
    assert not ranked(*rows)["calibrated"]["bold"]
    rows += [("honest", "x", "B", 0.5, 0.06), ("timid", "x", "B", 0.3, 0.0)]
    assert list(ranked(*rows).query("recommended").index) == ["honest"]
    assert list(ranked(*rows, liberal=["honest"]).query("recommended").index) == ["timid"]


def test_the_order_follows_recall_at_a_true_five_percent_and_has_no_cliff():
    table = scores(("sharp", "x", "B", 0.3, 0.101), ("liberal", "x", "B", 0.9, 0.099), ("timid", "x", "B", 0.09, 0.0))
    ranks = rank(table.assign(recall_at_true_5=[0.7, 0.5, 0.2]), 0.05, set(), 0, NO_COHORTS)
    assert ranks["pipeline"].tolist() == ["sharp", "liberal", "timid"]
    assert ranks["flag"].tolist() == ["too many false calls", "", ""]
    said = recommendation_from(ranks)
    assert said.startswith("The recommended pipeline is liberal.")
    assert said.endswith("The pipeline 'sharp' ranks higher, but was flagged (too many false calls).")


@given(st.lists(st.lists(st.integers(0, 100), min_size=4, max_size=4), min_size=3, max_size=3), st.integers(1, 3))
def test_pipelines_that_ran_everywhere_keep_the_order_of_their_means_whoever_else_enters(percents, ran_on):
    first, second, partial = np.array(percents) / 100
    ranks = ranked(*on_experiments("a", first), *on_experiments("b", second), *on_experiments("c", partial[:ran_on]))
    assert ranks["adjusted_recall"][["a", "b"]].tolist() == pytest.approx([first.mean(), second.mean()])
    assert np.sign(ranks["rank"]["b"] - ranks["rank"]["a"]) == np.sign(sum(percents[0]) - sum(percents[1]))


def test_a_lead_has_the_interval_of_a_paired_t_test():
    ours, theirs = [0.7, 0.5, 0.9, 0.62], [0.6, 0.52, 0.7, 0.6]
    table = by_contrast(scores(*on_experiments("a", ours), *on_experiments("b", theirs)), "recall")
    expected = stats.ttest_rel(ours, theirs).confidence_interval()
    assert leads_of("a", table).loc["b", ["low", "high"]].tolist() == pytest.approx(list(expected))


def test_equal_pipelines_are_seldom_told_apart():
    recalls = np.random.default_rng(0).normal(0.5, 0.1, (4, 1001))
    table = pd.DataFrame(recalls, pd.Index(list("wxyz"), name="experiment"))
    table[0] = 0.5
    leads = leads_of(0, table).drop(0)
    assert 0.03 < ((leads["low"] > 0) | (leads["high"] < 0)).mean() < 0.07


@pytest.mark.parametrize(("tuned", "other"), [("combined", "limma"), ("limma", "combined")])
@pytest.mark.parametrize(("recalls", "is_clear"), [([0.7, 0.5, 0.62], False), ([0.7, 0.71, 0.72], True)])
def test_a_pipeline_that_was_developed_on_the_data_must_be_clearly_ahead_whoever_made_it(
    tuned, other, recalls, is_clear
):
    ranks = ranked(*on_experiments(tuned, recalls), *on_experiments(other, [0.6] * 3), developed=[tuned])
    assert list(ranks.index) == [tuned, other]
    assert ranks["recommended"].idxmax() == (tuned if is_clear else other)
    assert (f"cannot tell it apart from '{tuned}'" in recommendation_from(ranks.reset_index())) != is_clear
    assert ("It is clearly behind" in recommendation_from(ranks.reset_index())) == is_clear


@pytest.mark.parametrize("tuned", [[0.7, 0.7], [0.7, 0.7, 0.7, 0.7]])
def test_two_shared_experiments_never_put_a_pipeline_clearly_behind(tuned):
    ranks = ranked(*on_experiments("tuned", tuned), *on_experiments("other", [0.6, 0.6]), developed=["tuned"])
    said = recommendation_from(ranks.reset_index())
    assert "clearly" not in said
    assert "There are too few experiments to say which of the two finds more." in said


def test_pipelines_are_said_to_be_as_good_only_as_the_one_that_they_were_set_beside():
    rows = [*on_experiments("b", [0.61, 0.62, 0.6]), *on_experiments("c", [0.51, 0.52, 0.5])]
    rows += [*on_experiments("a", [0.9, 0.4, 0.7]), *on_experiments("d", [0.41, 0.42, 0.4])]
    assert "cannot tell it apart from 'b', 'c' or 'd'." in recommendation_from(ranked(*rows).reset_index())
    said = recommendation_from(ranked(*rows, developed=["a"]).reset_index())  # b is clearly ahead of c and d
    assert "cannot tell it apart from 'a'. Nor do they show that 'c' or 'd' is behind 'a'." in said


def test_the_cohorts_decide_what_is_recommended_and_leave_the_order_alone():
    rows = [("fails", "x", "B", 0.9, 0), ("untried", "x", "B", 0.8, 0), ("holds", "x", "B", 0.7, 0)]
    levels = pd.DataFrame({"splits_with_a_call": [0.5, 0], "holds_level": [False, True]}, ["fails", "holds"])
    ranks = ranked(*rows, levels=levels)
    assert ranks["flag"].to_dict() == {
        "fails": "calls in null splits",
        "untried": "not tried on the cohorts",
        "holds": "",
    }
    assert ranks["recommended"].tolist() == [False, False, True]


def test_counts_and_intensities_are_never_ranked_together():
    uses = {"of counts": "count", "of intensities": "ion", "of both": "ion+count", "oracle": "nothing"}
    table = pd.DataFrame({"pipeline": list(uses), "uses": list(uses.values()), "offers": "count+ion", "source": "x"})
    assert {name: set(rows["pipeline"]) - {"oracle"} for name, rows in by_input(table)} == {
        "intensities": {"of intensities"},
        "counts": {"of counts"},
        "both": {"of intensities", "of both"},
    }


def test_the_headline_comes_from_held_out_data_where_there_are_any_and_says_where_there_are_none():
    table = pd.DataFrame(
        [
            ("intensities", "stand-in", True),
            ("intensities", "stand-in", False),
            ("counts", "stand-in", False),
            ("counts", "simulated", True),
            ("both", "simulated", False),
        ],
        columns=["input", "provenance", "held_out"],
    )
    shown = dict(headline(pd.concat(rows.assign(data=data, experiments=1) for data, rows in by_data(table))))
    assert {name: rows["data"].tolist() for name, rows in shown.items()} == {
        "intensities": ["held-out"],
        "counts": ["real"],
    }
    assert "It is not held out" in evidence_for(shown["counts"])


def test_a_method_is_developed_on_its_datasets_under_any_name_and_in_any_configuration():
    trimmed = {
        "mine": {"test": "combined", "developed_on": ["my_data"]},
        "refined": {"test": "t", "options": {"null": "empirical"}},
        "plain": {"test": "t"},
    }
    developed = entrants.developed_on({"pipelines": trimmed, "peers": {}})
    assert set(developed) == {"mine", "refined"}
    assert {"cptac6", "my_data"} <= set(developed["mine"])
    same_samples = pd.DataFrame({"pipeline": "mine", "dataset": ["again", "new"], "experiment": ["cptac6", "new"]})
    assert with_labels(same_samples, NO_LABELS | {"developed_on": developed})["developed_on"].tolist() == [True, False]


def test_no_shipped_method_was_developed_on_a_dataset_that_is_held_out():
    manifests = {path.stem: yaml.safe_load(path.read_text()) for path in (HOME / "config/datasets").glob("*.yaml")}
    developed = {name for names in entrants.developed_on(default_config()).values() for name in names}
    held_out = {name for name, manifest in manifests.items() if manifest.get("held_out")}
    assert developed <= set(manifests)
    assert held_out
    assert not developed & held_out


def test_the_default_is_marked_with_either_measure_and_not_with_other_settings():
    entries = {"a": {"test": "combined"}, "b": {"test": "combined", "measure": "count"}, "c": {"test": "t"}}
    assert entrants.defaults({"pipelines": entries | {"d": {"test": "combined", "rollup": "sum"}}}) == ["a", "b"]


def test_the_controls_come_first_and_last_and_a_floor_on_p_is_no_failure_to_find(dataset):
    pipelines = {name: Pipeline(name, seed=2) for name in ("t", "combined", "treat", "wilcoxon-tau")}
    parts = scored(dataset, pipelines)
    ranks = rank(with_labels(parts["scores"], NO_LABELS), 0.05, set(), 0, NO_COHORTS).set_index("pipeline")
    assert (ranks.index[0], ranks.index[-1]) == ("oracle", "random")
    assert not ranks["recommended"][["oracle", "random"]].any()
    outcomes = parts["scores"].set_index("pipeline")["outcome"]
    assert outcomes[["t", "random", "wilcoxon-tau"]].tolist() == ["called", "found nothing", "cannot call"]
    assert np.isnan(ranks["recall"]["wilcoxon-tau"])
    assert "smallest possible p-value is 0.1" in parts["reasons"]["reason"].item()


def test_stored_scores_are_shown_only_beside_the_data_they_were_made_on(dataset):
    stored = scored(dataset, {"peer": Pipeline("t")})
    same = with_stored(scored(dataset, {}), stored, ["peer"])
    assert same["scores"].set_index("pipeline")["source"]["peer"] == "stored"
    dataset.truth.loc["SPIKE0", "B"] = 1
    changed = with_stored(scored(dataset, {}), stored, ["peer"])
    assert "peer" not in set(changed["scores"]["pipeline"])
    assert changed["reasons"]["reason"].tolist() == [STALE]


@pytest.mark.parametrize(("amount", "agrees"), [(4, True), (0.25, False), (1.3, False)])
def test_a_wrong_truth_shows(dataset, amount, agrees):
    dataset.truth["B"] = amount
    check = check_truth(protein_ratios(dataset, dataset.quantities()))
    assert check[["observed", "proteins", "agrees"]].iloc[0].tolist() == [pytest.approx(2, abs=0.1), 20, agrees]
