"""Wider designs, against R and on simulated nulls."""

import numpy as np
import pandas as pd
import pytest
from helpers import matrix, oracle

import lfqlab
from lfqlab.stats import TESTS

SHEET = oracle("design_sheet").astype(str)
SIMPLE, INTERACTION = "LV - LA", "(LV - LA) - (RV - RA)"
MODEL = {"contrasts": [SIMPLE, INTERACTION], "omnibus": True, "block": "sex", "covariates": ["age"]}


def by_contrast(values, **settings):
    results = lfqlab.compare(matrix(values.to_numpy(), SHEET), SHEET, **MODEL, **settings)
    return {name: rows.reset_index(drop=True) for name, rows in results.groupby("contrast")}


def test_moderated_t_equals_limma():
    r = oracle("design_limma")
    ours = by_contrast(2 ** r[SHEET["run"]], method="moderated-t", measure="ion", normalise="none")
    columns = {"log2_fold_change": "logFC", "statistic": "t", "p_value": "P.Value", "ci_low": "CI.L", "ci_high": "CI.R"}
    for contrast, name in ((SIMPLE, "simple"), (INTERACTION, "interaction")):
        for column, theirs in columns.items():
            np.testing.assert_allclose(ours[contrast][column], r[f"{name}.{theirs}"], rtol=1e-6)
    np.testing.assert_allclose(ours["any"][["statistic", "p_value"]][:40], r[["f", "f_p"]][:40], rtol=1e-6)
    assert list(ours[SIMPLE]["n_case"]) == list(r[SHEET["run"][5:10]].count(axis=1))


def test_t_equals_lm():
    r = oracle("design_limma")
    ours = by_contrast(2 ** r[SHEET["run"]], method="t", measure="ion", normalise="none")
    np.testing.assert_allclose(ours[INTERACTION]["p_value"], r["plain_t"], rtol=1e-6)
    np.testing.assert_allclose(ours["any"]["p_value"], r["plain_f"], rtol=1e-6)


def test_quasi_poisson_equals_glm():
    r = oracle("design_counts")
    ours = by_contrast(r[SHEET["run"]], method="quasi-poisson")
    for contrast, name in ((SIMPLE, "simple"), (INTERACTION, "interaction"), ("any", "any")):
        np.testing.assert_allclose(ours[contrast]["p_value"], r[f"quasi_{name}"], rtol=1e-5)
    # The first protein has a group of zeros, and so no finite change.
    np.testing.assert_allclose(ours[INTERACTION]["log2_fold_change"][1:], r["quasi_change"][1:], rtol=1e-6)


def test_negative_binomial_equals_glm_nb():
    r = oracle("design_counts")[2:]
    ours = by_contrast(oracle("design_counts")[SHEET["run"]], method="negative-binomial")
    for contrast, column, name in (
        (INTERACTION, "p_value", "interaction"),
        (INTERACTION, "standard_error", "error"),
        ("any", "p_value", "any"),
    ):
        theirs = r[f"nb_{name}"].dropna()
        assert len(theirs) > 45
        np.testing.assert_allclose(ours[contrast][column][theirs.index], theirs, rtol=1e-4)


def null_study(sheet, effects, seed, proteins=1500, ions=3):
    """Nothing differs by condition. Each protein responds to the columns in `effects`, and weak ions go missing."""
    rng = np.random.default_rng(seed)
    levels = rng.normal(22, 1.5, (proteins, 1)) + rng.normal(0, 0.25, (proteins, len(sheet)))
    for column in effects:
        terms = sheet[[column]] / 20 if column == "age" else pd.get_dummies(sheet[column])
        levels += rng.normal(0, 0.7, (proteins, terms.shape[1])) @ (terms - terms.mean()).to_numpy(dtype=float).T
    logs = levels.repeat(ions, axis=0) + rng.normal(0, 1, (proteins * ions, 1))
    logs += rng.normal(0, 0.2, logs.shape)
    values = np.where(logs + rng.logistic(0, 0.7, logs.shape) > 19.5, 2**logs, np.nan)
    names = {"protein": [f"P{i // ions}" for i in range(len(logs))], "peptide": [f"K{i}" for i in range(len(logs))]}
    return pd.DataFrame(names).join(pd.DataFrame(values, columns=sheet["run"]))


def runs(conditions, **columns):
    return pd.DataFrame({"run": [f"r{i}" for i in range(len(conditions))], "condition": list(conditions), **columns})


NULLS = {
    "paired": (runs("AAAAABBBBB", patient=list("12345" * 2)), ["patient"], {}),
    "unbalanced batches": (runs("AAAAAABBBBBB", batch=list("111112122222")), ["batch"], {}),
    "covariate": (runs("AAAAABBBBB", age=[30, 35, 42, 50, 58, 44, 52, 60, 66, 71]), ["age"], {"covariates": "age"}),
    "five groups": (runs("AABBCCDDEE"), [], {"contrasts": ["B - A", "(B + C)/2 - E"], "omnibus": True}),
    "paired groups in batches": (
        runs("AAAABBBBCCCC", patient=list("1234" * 3), batch=list("111212221122")),
        ["patient", "batch"],
        {"omnibus": True},
    ),
}


@pytest.mark.parametrize("name", NULLS)
def test_the_default_holds_its_level(name):
    sheet, effects, settings = NULLS[name]
    results = lfqlab.compare(null_study(sheet, effects, seed=3), sheet, **settings)
    for _, rows in results.groupby("contrast"):
        p = rows["p_value"].dropna()
        assert len(p) > 1300
        for level in (0.05, 0.01):
            assert level / 5 < (p <= level).mean() < level + 3 * np.sqrt(level * (1 - level) / len(p))
        assert (rows["q_value"] <= 0.05).sum() <= 1


def test_changes_in_other_conditions_do_not_leak_into_a_contrast():
    sheet = runs("AAABBBCCCDDD")
    data = null_study(sheet, [], seed=4)
    data.loc[:900, ["r6", "r7", "r8"]] *= 8
    data.loc[600:1200, ["r9", "r10", "r11"]] = np.nan
    results = lfqlab.compare(data, sheet, omnibus=True).set_index("contrast")
    assert (results.loc["B - A", "p_value"] <= 0.05).mean() < 0.062
    assert (results.loc["B - A", "q_value"] <= 0.05).sum() <= 1
    for contrast in ("C - A", "any"):
        assert (results.loc[contrast, "q_value"][:200] <= 0.05).mean() > 0.9


WITH_ERRORS = [(name, method.measures[0]) for name, method in TESTS.items() if method.has_errors and name != "treat"]


@pytest.mark.parametrize(("test", "measure"), [*WITH_ERRORS, ("combined", "count")])
def test_an_interval_agrees_with_its_p_value(test, measure):
    sheet, rng = runs("AAAABBBBCCCC", pair=list("1234" * 3)), np.random.default_rng(5)
    means = rng.lognormal(2, 1.2, (400, 1)) * np.exp(rng.normal(0, 0.4, (400, 3))).repeat(4, axis=1)
    values = rng.poisson(means * rng.gamma(20, 1 / 20, means.shape)) * (1 if measure == "count" else 1e4)
    results = lfqlab.compare(matrix(values, sheet), sheet, method=test, measure=measure)
    rows = results.dropna(subset="ci_low")
    assert len(rows) > 0.85 * len(results)
    assert list((rows["ci_low"] > 0) | (rows["ci_high"] < 0)) == list(rows["p_value"] < 0.05)
    assert (results["p_value"][results["ci_low"].isna()].fillna(1) > 0.5).all()


def test_a_protein_whose_contrast_cannot_be_estimated_says_so():
    sheet = runs("AAAABBBBCCCC", batch=list("112211221122"))
    values = 2 ** np.random.default_rng(0).normal(20, 0.3, (30, 12))
    values[0, [0, 1, 6, 7, 8, 9]] = np.nan  # A only in batch 2 and B only in batch 1, with nothing to link them
    values[1, 4:8] = np.nan
    values[2, :8] = np.nan
    rows = lfqlab.compare(matrix(values, sheet), sheet, contrasts="B - A", method="moderated-t")
    assert list(rows["p_value"].isna()[:4]) == [True, True, True, False]
    assert list(rows["note"][:3]) == [
        "not tested: too few values to tell the contrast from the blocks and covariates",
        "seen only in A; not tested: too few values in one of the conditions",
        "not observed in either condition",
    ]
