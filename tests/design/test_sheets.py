"""What a sheet's columns do, what is said of them, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from helpers import matrix, saved, sheet, table
from scipy.stats import ttest_ind, ttest_rel

import lfqlab as api

PLAIN = {"method": "t", "normalise": "none", "measure": "ion"}
FLAGS = ["--method", "t", "--normalise", "none", "--measure", "ion"]
VALUES = 2 ** np.random.default_rng(1).normal(20, 0.5, (6, 12))


def p_values(samples, values=VALUES, **settings):
    return api.compare(matrix(values, samples), samples, "B", "A", **PLAIN | settings)["p_value"].to_numpy()


def of_means(test):
    logs = np.log2(VALUES.reshape(6, 6, 2).mean(axis=2))
    return test(logs[:, 3:], logs[:, :3], axis=1).pvalue


@pytest.mark.parametrize(
    "column",
    ["sample", "BioReplicate", "biological replicate", "Patient", "subject", "donor", "Patient ID", "SampleID"],
)
def test_an_individual_measured_twice_counts_once(column):
    np.testing.assert_allclose(p_values(sheet(6, 6, **{column: list("112233445566")})), of_means(ttest_ind))


@pytest.mark.parametrize(
    ("column", "test"),
    [("sample", ttest_ind), ("biological replicate", ttest_ind), ("BioReplicate", ttest_rel), ("patient", ttest_rel)],
)
def test_a_name_in_both_conditions_pairs_them_by_its_columns_convention(column, test):
    np.testing.assert_allclose(p_values(sheet(6, 6, **{column: list("112233" * 2)})), of_means(test))


def test_samples_of_one_patient_are_one_patient():
    samples = sheet(6, 6, sample=list("abcdefghijkl"), patient=list("112233445566"))
    np.testing.assert_allclose(p_values(samples), of_means(ttest_ind))


def test_fractions_are_added_up_before_repeats_are_averaged():
    samples = sheet(12, 12, sample=list("111122223333" * 2), Fraction=list("12" * 12))
    shares = np.random.default_rng(2).choice([0, 0.3, 1], VALUES.shape)
    fractions = np.stack([VALUES * shares, VALUES * (1 - shares)], axis=2).reshape(6, 24)
    samples["run"] = [f"r{i:02d}" for i in range(24)]
    np.testing.assert_allclose(p_values(samples, fractions), of_means(ttest_ind))


def test_a_long_table_may_state_its_own_samples():
    samples = sheet(6, 6)
    rows = matrix(VALUES, samples).reset_index().melt("protein", var_name="run", value_name="intensity")
    rows["BioReplicate"] = rows["run"].map(dict(zip(samples["run"], "112233445566", strict=True)))
    np.testing.assert_allclose(api.compare(rows, samples, "B", "A", **PLAIN)["p_value"], of_means(ttest_ind))


def test_the_terminal_says_what_was_understood(tmp_path, lfqlab):
    samples = sheet(6, 6, BioReplicate=list("112233445566"), batch=list("xxxxyyxxyyyy"), sex=list("mf" * 6))
    samples["age"] = [30, 30, 41, 41, 55, 55, 38, 38, 47, 47, 61, 61]
    samples["weight"] = range(12)
    code, out, err = lfqlab("compare", *saved(tmp_path, VALUES, samples), *FLAGS, "--covariate", "Age")
    assert (code, len(table(out))) == (0, 6)
    assert err.splitlines() == [
        "lfqlab: conditions: A (3 samples), B (3 samples)",
        "lfqlab: 12 runs are merged to 6 samples by 'BioReplicate'; covariate 'age'; 2 blocks by 'batch'",
        "lfqlab: columns not used: 'sex' (--block sex), 'weight' (--covariate weight if it is a quantity)",
    ]


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"batch": list("111111222222")}, "'batch' is not used, since the conditions are confounded with 'batch'"),
        ({"batch": [*"12121212121", None]}, "'batch' is not used, since run 'b5' has no batch"),
        ({"patient": list("12345616789x")}, None),
        ({"patient": list("1234561789xy")}, "'patient' is not used, since with 'patient', the 12 samples leave no"),
        ({"patient": list("111111222222")}, "'patient', each condition has only one sample"),
        ({"fraction": list("12" * 6)}, "nothing says which fractions of 'fraction' belong together"),
        ({"fraction": list("12" * 6), "sample": list("abcdefghijkl")}, "nothing says which fractions"),
        ({"TechReplicate": list("12" * 6)}, "'TechReplicate' seems to number repeated injections"),
        ({"fraction": list("123456" * 2)}, "nothing says which fractions"),
        ({"Sample name": list("112233445566")}, "if runs that share it repeat one sample, call it 'sample'"),
        ({"replicate": list("123123" * 2), "fraction": "1"}, "columns not used: 'replicate'"),
        ({"patient": [*["NA"] * 6, *"123456"]}, "'NA' in the column 'patient' is read as an empty cell"),
    ],
)
def test_a_column_that_once_was_ignored_and_cannot_be_fitted_costs_a_warning(columns, warning, caplog):
    is_ignored = np.allclose(p_values(sheet(6, 6, **columns)), p_values(sheet(6, 6)))
    assert is_ignored == bool(warning)
    assert (warning or "8 of 12 samples share their 'patient' with no other sample") in caplog.text


@pytest.mark.parametrize(
    ("columns", "flags", "message"),
    [
        ({"block": list("111111222222")}, [], "confounded with 'block'; give --ignore-blocks"),
        ({"batch": list("111111222222")}, ["--block", "batch"], "confounded with 'batch'; leave out that --block"),
        ({"dose": [0] * 6 + [5] * 6}, ["--covariate", "dose"], "confounded with 'dose'; leave out that --covariate"),
        ({"block": [1, 2, 3, 4, 5, 6, 6, 7, 8, 9, 10, 11]}, [], "no replicates.*--covariate block"),
        ({"age": [*range(11), None]}, ["--covariate", "age"], "run 'b5' has no value of the covariate 'age'"),
        ({"age": [*range(11), "old"]}, ["--covariate", "age"], "run 'b5' has 'old' for the covariate 'age'"),
        ({"cells": [*range(900, 911), "1,100"]}, ["--covariate", "cells"], "'1,100' .* or a thousands separator"),
        ({"age": range(12)}, ["--covariate", "ages"], "no column 'ages' .nearest: 'age'."),
        ({"age": range(12)}, ["--covariate", "age", "--method", "lpe"], "lpe compares two groups"),
        ({}, ["--contrast", "B - A"], "--case and --contrast do not go together"),
        ({}, ["--control", "B"], "--control is given twice"),
    ],
)
def test_a_design_that_cannot_be_fitted_is_refused(tmp_path, refused, columns, flags, message):
    line = refused("compare", *saved(tmp_path, VALUES, sheet(6, 6, **columns)), *FLAGS, *flags)
    assert pd.Series([line]).str.contains(message).all(), line


def with_conditions(*conditions):
    return sheet(6, 6).assign(condition=np.repeat(conditions, 12 // len(conditions)))


@pytest.mark.parametrize(
    "slip", ["wild type.", "wild  type", "Wild-type", "wild_type", "\uff57ild type", "wild\u200btype"]
)
def test_a_slip_in_a_conditions_name_is_questioned(slip):
    samples = with_conditions("wild type", "mutant")
    samples.loc[2, "condition"] = slip
    with pytest.raises(api.InputError, match=r"run 'a2': the conditions .* differ only in"):
        api.compare(matrix(VALUES, samples), samples, "mutant", "wild type", **PLAIN)


def test_signs_and_decimal_marks_do_tell_conditions_apart():
    samples = with_conditions("CD4", "CD4+", "CD4-", "1.5", "15", "-CD4")
    assert api.compare(matrix(VALUES, samples), samples, **PLAIN)["contrast"].nunique() == 5
    samples = with_conditions("WT \u2642", "WT \u2640", "0", "0.5", "\u2191", "\u2193")
    assert len(api.compare(matrix(VALUES, samples), samples, 0.5, 0.0, **PLAIN)) == 6
    assert api.compare(matrix(VALUES, samples), samples, **PLAIN)["contrast"].nunique() == 5


def test_a_test_of_two_groups_runs_on_each_pair(caplog):
    caplog.set_level("INFO", "lfqlab")
    samples, settings = with_conditions("A", "B", "C"), PLAIN | {"method": "wilcoxon-tau"}
    data = matrix(VALUES, samples)
    results = api.compare(data, samples, control="C", omnibus=True, **settings).set_index("contrast")
    assert list(results.index.unique()) == ["A - C", "B - C", "any"]
    assert list(results.loc["B - C", "p_value"]) == list(api.compare(data, samples, "B", "C", **settings)["p_value"])
    assert "wilcoxon-tau compares two groups, so each pair of conditions is tested on its own" in caplog.text
    with pytest.raises(api.InputError, match="is not one condition less another"):
        api.compare(data, samples, contrasts="(A + B)/2 - C", **settings)


def test_patients_are_compared_within_themselves_and_between_groups():
    samples = with_conditions("well before", "well after", "ill before", "ill after").assign(
        patient=list("123123456456")
    )
    data, logs = matrix(VALUES, samples), np.log2(VALUES)
    within, between = "(ill after - ill before) - (well after - well before)", "ill before - well before"
    p = api.compare(data, samples, contrasts=[within, between], **PLAIN).set_index("contrast")["p_value"]
    gains = logs[:, 9:] - logs[:, 6:9], logs[:, 3:6] - logs[:, :3]
    np.testing.assert_allclose(p[within], ttest_ind(*gains, axis=1).pvalue)
    np.testing.assert_allclose(p[between], ttest_ind(logs[:, 6:9], logs[:, :3], axis=1).pvalue)
    overall = api.compare(data, samples, contrasts="ill after + ill before - well after - well before", **PLAIN)
    means = logs[:, 9:] + logs[:, 6:9], logs[:, 3:6] + logs[:, :3]
    np.testing.assert_allclose(overall["p_value"], ttest_ind(*means, axis=1).pvalue)
