"""The calls of `lfqlab compare`: the column `called`, the conditions' means, `--min-fold`, and the messages' counts."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import matrix, saved, sheet, table
from two_groups import Scenario, simulate

import lfqlab as api
from lfqlab.pipelines.results import MOST_MEANS, Calls

AS_THEY_ARE = {"normalise": "none", "method": "moderated-t"}


def changed_intensities(replicates=4):
    """300 proteins, whose log2 changes rise evenly from 0 to 3."""
    rng, changes = np.random.default_rng(0), np.linspace(0, 3, 300)
    logs = rng.normal(22, 2, (300, 1)) + rng.normal(0, 0.25, (300, 2 * replicates))
    return 2 ** (logs + np.outer(changes, [0] * replicates + [1] * replicates))


@pytest.mark.parametrize("fdr", [0.001, 0.05, 0.3])
def test_called_follows_the_fdr_and_the_terminal_counts_the_same(tmp_path, lfqlab, fdr):
    values = np.vstack([changed_intensities(), np.full(8, np.nan)])
    arguments = [*saved(tmp_path, values, sheet(4, 4)), "--measure", "ion", "--method", "t", "--normalise", "none"]
    code, _, err = lfqlab("compare", *arguments, "--fdr", fdr, "--out", tmp_path / "out.tsv")
    results = table((tmp_path / "out.tsv").read_text())
    assert code == 0
    assert results["called"].dtype == bool
    assert list(results["called"]) == list(results["q_value"] <= fdr)
    assert f"{results['called'].sum()} of 300 tested proteins are called at an FDR of {fdr}" in err


def test_a_single_call_is_said_in_the_singular():
    calls = Calls(tested=9, higher=1, lower=0, called=1)
    assert calls.in_words(0.05) == "1 of 9 tested proteins is called at an FDR of 0.05 (1 higher, 0 lower)"


def test_means_of_intensities_are_of_the_samples_logarithms_with_nothing_imputed():
    samples = sheet(3, 3, sample=["x", "x", "y", "u", "v", "w"])
    values = [[1e3, 3e3, 8e3, 4e3, np.nan, 16e3], [1e3, 1e3, 2e3, np.nan, np.nan, np.nan], [1e3, 2e3, 3e3] * 2]
    results = api.compare(matrix(values, samples), samples, "B", "A", measure="ion", impute="minimum", **AS_THEY_ARE)
    np.testing.assert_allclose(results["mean_A"][:2], np.log2([4e3, 2**0.5 * 1e3]))
    np.testing.assert_allclose(results["mean_B"][:2], [np.log2(8e3), np.nan])


def test_means_of_counts_take_in_the_zeros_and_the_runs_totals():
    samples = sheet(2, 2)
    counts = [[4, 0, 10, 40], [96, 100, 40, 160]]  # the totals' geometric mean is 100
    results = api.compare(matrix(counts, samples), samples, "B", "A", measure="count", method="quasi-poisson")
    np.testing.assert_allclose(results[["mean_A", "mean_B"]], [[2, 20], [98, 80]])


def test_the_means_differ_by_the_fold_change_of_a_linear_model():
    samples = sheet(4, 4)
    results = api.compare(matrix(changed_intensities(), samples), samples, measure="ion", method="moderated-t")
    np.testing.assert_allclose(results["mean_B"] - results["mean_A"], results["log2_fold_change"], atol=1e-9)


@pytest.mark.parametrize(("conditions", "filled"), [(3, 3), (MOST_MEANS + 1, 2)])
def test_each_row_has_every_conditions_mean_unless_they_are_very_many(conditions, filled):
    samples = pd.DataFrame({"condition": np.repeat([f"c{number}" for number in range(conditions)], 2)})
    samples["run"] = [f"run{number}" for number in range(len(samples))]
    values = 2 ** np.random.default_rng(0).normal(20, 1, (30, len(samples)))
    results = api.compare(matrix(values, samples), samples, measure="ion", **AS_THEY_ARE)
    assert set(results.filter(like="mean_").count(axis=1)) == {filled}
    assert results.columns[-1] == "contrast"
    of_the_second = results[results["contrast"] == "c2 - c0"]
    np.testing.assert_allclose(of_the_second["mean_c2"], np.log2(values[:, 4:6]).mean(axis=1))


@pytest.mark.parametrize("method", ["combined", "moderated-t", "treat"])
def test_min_fold_is_the_option_of_that_name(tmp_path, lfqlab, method):
    arguments = [*saved(tmp_path, changed_intensities(), sheet(4, 4)), "--measure", "ion", "--normalise", "none"]
    plain, by_flag, by_option = (
        lfqlab("compare", *arguments, "--method", method, *more)[1]
        for more in ([], ["--min-fold", 2], ["--option", "min_fold=2"])
    )
    assert by_flag == by_option
    called = table(by_flag).query("called")
    assert 0 < len(called) < table(plain)["called"].sum()
    assert called["log2_fold_change"].abs().min() > 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--min-fold", 0.58], "not in log2"),
        (["--min-fold", "nan"], "--min-fold nan is impossible"),
        (["--min-fold", 2, "--method", "wilcoxon-tau"], "cannot test for a --min-fold"),
        (["--min-fold", 2, "--option", "min-fold=3"], "give only --min-fold"),
    ],
)
def test_a_threshold_that_cannot_be_tested_is_refused(tmp_path, refused, flags, words):
    assert words in refused("compare", *saved(tmp_path, changed_intensities(), sheet(4, 4)), "--measure", "ion", *flags)


def test_a_threshold_of_1_may_have_been_meant_in_log2(tmp_path, lfqlab):
    arguments = saved(tmp_path, changed_intensities(), sheet(4, 4))
    assert "twofold is --min-fold 2" in lfqlab("compare", *arguments, "--measure", "ion", "--min-fold", 1)[2]


@pytest.mark.parametrize("settings", [{}, {"fdr": 0.01}, {"fdr": 0.2, "adjust": "benjamini-hochberg"}])
def test_the_warning_of_a_wide_background_counts_the_calls_that_the_user_gets(caplog, settings):
    rows, samples, _ = simulate(Scenario(replicates=6, noise=0.1, wander=0.3, changed=0.05, sizes=(2, 3)))
    results = api.compare(rows, samples, "B", "A", **settings)
    every_one = api.compare(rows, samples, "B", "A", **settings, options={"null": "theoretical"})
    (counts,) = re.findall(r"leaves (\d+) of (\d+) calls at an FDR of ([\d.]+)", caplog.text)
    assert list(map(float, counts)) == [results["called"].sum(), every_one["called"].sum(), settings.get("fdr", 0.05)]


def test_an_absent_protein_is_named_as_uncalled_only_if_it_is_at_the_users_fdr(tmp_path, lfqlab):
    values = changed_intensities()
    values[0, :4] = np.nan
    arguments = [*saved(tmp_path, values, sheet(4, 4)), "--measure", "ion", "--normalise", "none"]
    for fdr, is_called in ((1e-30, False), (0.5, True)):
        _, out, err = lfqlab("compare", *arguments, "--fdr", fdr)
        assert table(out)["called"][0] == is_called
        assert (f"not called at an FDR of {fdr}" in err) != is_called
