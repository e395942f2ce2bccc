from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import comparison, oracle, oracle_counts, real_files, saved, sheet, table, third_party
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

import lfqlab
from lfqlab.stats.models import log_linear
from lfqlab.stats.negative_binomial import fit_model, negative_binomial
from lfqlab.stats.quasi_poisson import quasi_poisson

both_designs = pytest.mark.parametrize("blocked", [False, True])


@both_designs
def test_quasi_poisson_equals_r(blocked):
    ours, r = quasi_poisson(oracle_counts(blocked)), oracle("count_models" + "_blocked" * blocked)
    np.testing.assert_allclose(ours["statistic"] ** 2, r["quasi_f"], rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(ours["p_value"], r["quasi_p"], rtol=1e-6)


@both_designs
def test_negative_binomial_equals_r_where_that_converges(blocked):
    counts, r = oracle_counts(blocked), oracle("count_models" + "_blocked" * blocked)
    wald, ratio = negative_binomial(counts), negative_binomial(counts, test="likelihood-ratio")
    assert wald["p_value"].notna().all()
    finite, both = (r["nb_effect"].abs() < 15).to_numpy(), r["nb_ratio_p"].notna().to_numpy()
    assert min(finite.sum(), both.sum()) > 50
    np.testing.assert_allclose(wald["log2_fold_change"][finite] * np.log(2), r["nb_effect"][finite], atol=1e-4)
    np.testing.assert_allclose(wald["p_value"][finite], r["nb_p"][finite], atol=1e-4)
    np.testing.assert_allclose(ratio["p_value"][both], r["nb_ratio_p"][both], atol=1e-4)


@both_designs
def test_both_models_equal_statsmodels(blocked):
    counts = oracle_counts(blocked)
    design, offset, model = counts.design(), np.log(counts.sizes), fit_model(counts.raw, counts.sizes, counts.model)
    quasi, wald = quasi_poisson(counts), negative_binomial(counts)
    for row in np.flatnonzero((counts.raw > 0).all(axis=1))[:25]:
        y = counts.raw[row]
        full, reduced = (
            sm.GLM(y, x, sm.families.Poisson(), offset=offset).fit(tol=1e-12) for x in (design, design[:, :-1])
        )
        f = (reduced.deviance - full.deviance) / (full.pearson_chi2 / full.df_resid)
        assert quasi["p_value"].iloc[row] == pytest.approx(stats.f.sf(f, 1, full.df_resid), rel=1e-6)
        if model.alpha[row] == 0:
            assert wald["p_value"].iloc[row] == pytest.approx(full.pvalues[-1], rel=1e-5)
        elif model.alpha[row] > 0.02:
            start = np.append(full.params, 0.1)
            theirs = sm.NegativeBinomial(y, design, offset=offset).fit(
                start, maxiter=500, gtol=1e-7, disp=0, warn_convergence=False
            )
            assert (model.fit.coefficients[row, -1], model.alpha[row]) == pytest.approx(theirs.params[-2:], abs=1e-4)


def test_zero_variance_is_reproduced_and_flagged():
    rows = [[2] * 4 + [0] * 4, [1] * 4 + [2] * 4, [3] * 8, [100, 120, 80, 100, 23, 34, 12, 16]]
    results = quasi_poisson(comparison(rows, 4, "count"))
    assert results["p_value"].iloc[:2].max() < 1e-15
    assert results["p_value"].iloc[2] == 1
    assert list(results["note"].str.contains("no residual variance")) == [True, True, True, False]


def test_the_wald_test_jumps_at_a_group_of_zeros_and_the_likelihood_ratio_does_not():
    counts = comparison(
        [[56, 52, 83, 26, 0, 0, 0, 0], [56, 52, 83, 26, 0, 1, 0, 0], [50, 52, 60, 55, 5, 6, 7, 5]], 4, "count"
    )
    checked = negative_binomial(counts, one_count_check=True)
    assert checked["p_value"].iloc[0] == pytest.approx(0.998, abs=1e-3)  # R's values
    assert checked["p_value"].iloc[1] == pytest.approx(2.0e-7, rel=0.03)
    assert list(checked["note"].str.contains("one count")) == [True, True, False]
    assert negative_binomial(counts, test="likelihood-ratio")["p_value"].max() < 1e-4


@pytest.mark.parametrize("test", [quasi_poisson, negative_binomial])
@given(arrays(float, (6, 8), elements=st.sampled_from([0, 0, 0, 1, 2, 5, 40, 3000])), st.booleans())
def test_any_counts_fit_and_swapping_the_groups_mirrors_them(test, values, blocked):
    values[:, 0] += 1
    counts = comparison(
        values, 4, "count", sizes=np.linspace(0.7, 1.4, 8), blocks=np.arange(8) % 2 if blocked else None
    )
    forward, backward = test(counts), test(replace(counts, is_case=~counts.is_case))
    assert forward["p_value"].between(0, 1).all()
    np.testing.assert_allclose(forward["p_value"], backward["p_value"], atol=5e-3)
    np.testing.assert_allclose(forward["log2_fold_change"], -backward["log2_fold_change"], atol=1e-3)


@pytest.mark.parametrize("test", [quasi_poisson, negative_binomial])
def test_a_failed_fit_does_not_stop_the_others(test, monkeypatch):
    monkeypatch.setattr(log_linear, "MAX_STEPS", 8)
    results = test(comparison([[9, 7, 8, 0, 0, 0], [5, 6, 7, 8, 6, 7]], 3, "count"))
    assert list(results["p_value"].notna()) == [False, True]
    assert "did not converge" in results["note"].iloc[0]


def test_quasi_poisson_equals_quasitel():
    theirs = pd.read_csv(third_party("reference", "quasitel_msms_spk_U200_vs_U600.tsv"), sep="\t", index_col=0)
    counts = lfqlab.read(real_files("msms_spk")["msms.spk.rda"], measure="count")
    samples = pd.DataFrame({"run": counts["run"].cat.categories}).assign(condition=lambda rows: rows["run"].str[4:8])
    ours = (
        lfqlab.compare(counts, samples, "U200", "U600", method="quasi-poisson").set_index("protein").loc[theirs.index]
    )
    np.testing.assert_allclose(ours["p_value"], theirs["quasi.p"], rtol=1e-3, atol=2e-5)


@pytest.mark.parametrize(
    ("cell", "method", "samples", "message"),
    [
        (-1, "quasi-poisson", sheet(2, 2), "matrix.tsv, line 3, column 'a1': a count cannot be negative"),
        ("many", "qspec", sheet(2, 2), "matrix.tsv, line 3, column 'a1': 'many' is not a number"),
        (2.5, "negative-binomial", sheet(2, 2), "protein 'P1' has the fractional count 2.5 in run 'a1'"),
        (2.5, "qspec", sheet(2, 2), "needs whole counts"),
        (1, "quasi-poisson", sheet(3, 1), "condition 'B' has 1 sample ('b0')"),
        (0, "quasi-poisson", sheet(2, 2), "run 'a1' is empty"),
        (1, "paired-t", sheet(2, 2), "needs pairs"),
        (1, "paired-t", sheet(2, 2, pair=list("1213")), "pair '2' is unmatched ('a1')"),
        (1, "quasi-poisson", sheet(2, 2, block=list("xxyy")), "confounded with 'block'"),
    ],
)
def test_bad_input_is_named(tmp_path, refused, cell, method, samples, message):
    arguments = saved(tmp_path, [[4, 0, 5, 6], [3, cell, 2, 9]], samples)
    assert message in refused("compare", *arguments, "--method", method, "--measure", "count")


def test_quasi_poisson_takes_fractional_counts(tmp_path, lfqlab):
    _, out, _ = lfqlab(
        "compare", *saved(tmp_path, [[4, 2.5, 5, 6], [3, 1.5, 2, 9]], sheet(2, 2)), "--method", "quasi-poisson"
    )
    assert table(out)["log2_fold_change"][0] == pytest.approx(np.log2((11 / 22) / (6.5 / 11)))
