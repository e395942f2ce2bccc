import itertools

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import comparison, matrix, sheet
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import lfqlab
from lfqlab.stats import beta_binomial, lpe, plgem, pooled_counts, qprot, resasc, saspect, spectral_index, t
from lfqlab.stats.negative_binomial import _digamma_rise

RNG = np.random.default_rng(0)
COUNTS = RNG.negative_binomial(3, 3 / (3 + RNG.lognormal(2, 1.3, (40, 1))), (40, 7)) + np.eye(40, 7, dtype=int)
COUNTS[:, 0] += COUNTS.sum(axis=1) == 0
SUMS = np.column_stack([COUNTS[:, 4:].sum(axis=1), COUNTS[:, :4].sum(axis=1)])
TABLES = [np.array([row, SUMS.sum(axis=0) - row]) for row in SUMS]


def p_of(test, values=COUNTS, cases=3, **options):
    return test(comparison(values, cases, "count"), **options)["p_value"].to_numpy()


@pytest.mark.parametrize("welch", [False, True])
def test_t_equals_scipy_with_missing_values(welch):
    logs = np.random.default_rng(1).normal(20, 1, (30, 9))
    logs[:10, [0, 8]] = np.nan
    expected = stats.ttest_ind(logs[:, 5:], logs[:, :5], axis=1, equal_var=not welch, nan_policy="omit")
    results = t.t_test(comparison(2**logs, 4), welch=welch)
    np.testing.assert_allclose(results[["statistic", "p_value"]].T, [expected.statistic, expected.pvalue])


def test_t_with_blocks_equals_statsmodels():
    logs = np.random.default_rng(2).normal(20, 1, 10)
    logs[3] = np.nan
    data = comparison(2**logs, 5, blocks=np.array([0, 0, 0, 1, 2, 0, 1, 1, 2, 2]))
    assert t.t_test(data)["p_value"].iloc[0] == pytest.approx(
        sm.OLS(logs, data.design(), missing="drop").fit().pvalues[-1]
    )


def test_g_equals_scipy_and_williams_correction_by_hand():
    expected = [stats.chi2_contingency(table, correction=False, lambda_="log-likelihood").pvalue for table in TABLES]
    assert p_of(pooled_counts.g_test) == pytest.approx(expected)
    g, q = stats.chi2_contingency([[10, 20], [30, 20]], False, 0).statistic, 1 + 3 * (80 / 30 + 80 / 50 - 1) / 480
    assert p_of(pooled_counts.g_test, [[10, 20], [30, 20]], 1, williams=True)[0] == pytest.approx(
        stats.chi2.sf(g / q, 1)
    )


def test_fisher_equals_scipy():
    assert p_of(pooled_counts.fisher) == pytest.approx([stats.fisher_exact(table).pvalue for table in TABLES])


@given(st.lists(st.integers(1, 3000), min_size=4, max_size=4))
def test_fisher_equals_scipy_on_any_table(cells):
    table = np.reshape(cells, (2, 2))
    assert p_of(pooled_counts.fisher, table, 1)[0] == pytest.approx(
        stats.fisher_exact(table).pvalue, rel=1e-6, abs=1e-250
    )


def test_audic_claverie_sums_the_papers_formula():
    ratio = SUMS[:, 0].sum() / SUMS[:, 1].sum()
    for (y, x), p in zip(SUMS, p_of(pooled_counts.audic_claverie), strict=True):
        k = np.arange(y + 3000)
        terms = np.exp(
            k * np.log(ratio)
            + special.gammaln(x + k + 1)
            - special.gammaln(x + 1)
            - special.gammaln(k + 1)
            - (x + k + 1) * np.log1p(ratio)
        )
        assert p == pytest.approx(min(1, 2 * terms[: y + 1].sum(), 2 * terms[y:].sum()))


def test_beta_binomial_equals_a_general_optimiser():
    totals = COUNTS.sum(axis=0)

    def best(y, group):
        def loss(point):
            share, precision = special.expit(point[:-1])[group], np.exp(min(point[-1], 14))
            return -stats.betabinom.logpmf(y, totals, share * precision, (1 - share) * precision).sum()

        start = [special.logit(y.sum() / totals.sum())] * (group.max() + 1) + [6]
        return -optimize.minimize(loss, start, method="Nelder-Mead", options={"fatol": 1e-8, "xatol": 1e-4}).fun

    gains = [best(y, np.array([0] * 4 + [1] * 3)) - best(y, np.zeros(7, dtype=int)) for y in COUNTS[:15]]
    assert p_of(beta_binomial.beta_binomial)[:15] == pytest.approx(stats.chi2.sf(2 * np.array(gains), 1), abs=2e-3)


def test_lpe_recovers_a_known_variance_function():
    rng = np.random.default_rng(3)
    level = rng.uniform(16, 26, (4000, 1))
    sigma = 0.6 - 0.04 * (level - 16)
    logs = level + sigma * rng.normal(size=(4000, 8))
    known = (np.median(logs[:, 4:], axis=1) - np.median(logs[:, :4], axis=1)) / (
        sigma[:, 0] * np.sqrt(np.pi / 2 * 2 / 4)
    )
    assert np.quantile(lpe.lpe(comparison(2**logs, 4))["statistic"] / known, [0.05, 0.95]) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(("proteins", "runs", "missing"), [(300, 3, 0), (40, 3, 0), (300, 5, 0.3), (1500, 12, 0.1)])
def test_lpe_holds_its_level_where_the_original_fails(proteins, runs, missing):
    rng, p = np.random.default_rng(4), []
    for _ in range(6000 // proteins):
        logs = rng.normal(20, 2, (proteins, 1)) + rng.normal(0, 0.3, (proteins, 2 * runs))
        p += list(lpe.lpe(comparison(2 ** np.where(rng.random(logs.shape) < missing, np.nan, logs), runs))["p_value"])
    assert 0.005 < np.mean(np.array(p) < 0.05) < 0.06  # cautious, as the original is


def test_plgem_breaks_ties_by_the_order_of_the_table_and_not_by_name():
    samples = sheet(4, 3)
    data = matrix(np.random.default_rng(5).poisson(np.geomspace(0.7, 9, 80)[:, None], (80, 7)), samples)
    renamed = data.set_axis(data.index[::-1])
    first, second = (
        lfqlab.compare(one, samples, "B", "A", method="plgem", measure="count", normalise="none")["statistic"]
        for one in (data, renamed)
    )
    np.testing.assert_allclose(first, second)


def test_plgem_on_an_exact_power_law():
    means = np.geomspace(10, 1e4, 50)[:, None]
    control = means + 0.5 * means**0.75 * np.array([-1, 0, 1])
    assert plgem.power_law(control) == pytest.approx([0.75, np.log(0.5), 1], abs=1e-3)
    results = plgem.plgem(comparison(np.hstack([control, 2 * control[:, ::2]]), 2))
    assert results["statistic"].to_numpy() == pytest.approx(
        means[:, 0] / (0.5 * means[:, 0] ** 0.75 * (1 + 2**0.75)), rel=1e-3
    )


def test_resasc_with_a_pool_of_one_equals_enumeration():
    # The errors are +-2 root 2 and +-root 2. Four are drawn, and their contrast must reach the observed 3.
    errors = np.sqrt(2) * np.array([-2, 2, -1, 1])
    exact = np.mean([abs(a + b - c - d) / 2 >= 3 for a, b, c, d in itertools.product(errors, repeat=4)])
    assert p_of(resasc.resasc, [[3, 7, 7, 9]], 2, resamples=200_000)[0] == pytest.approx(exact, abs=0.004)


def test_spectral_index_by_hand_and_against_a_plain_loop():
    values = np.array([[0, 2, 4, 5, 5, 8], [1, 0, 0, 0, 0, 0], [3, 3, 3, 3, 3, 3.0]])

    def index(row, case):
        x, y = row[list(case)], np.delete(row, case)
        return (x.mean() * (x > 0).mean() - y.mean() * (y > 0).mean()) / (x.mean() + y.mean())

    results = spectral_index.spectral_index(comparison(values, 3, "count"))
    assert list(results["statistic"]) == pytest.approx([6 / 8 - 2 / 8 * 2 / 3, -1 / 3, 0])
    null = np.abs([index(row, case) for row in values for case in itertools.combinations(range(6), 3)])
    assert list(results["p_value"]) == pytest.approx(
        [((null >= abs(s) - 1e-9).sum() + 1) / 61 for s in results["statistic"]]
    )


def plain_saspect(counts, factors, is_case):
    """One protein's two scores, run by run as the definition has them."""

    def score(a, b):
        both = np.append(a, b)
        error = np.sqrt(both.var(ddof=1) * (1 / len(a) + 1 / len(b)))
        return (b.mean() - a.mean()) / (error + 0.01) if len(both) > 5 else 0

    def scaled(z, by):
        return by * z / (1 - z + by * z)

    seen = (counts > 0).any(axis=0)
    z = seen.astype(float)
    for _ in range(100):
        up = scaled(z, factors)
        a = scaled(np.where(is_case, up[is_case].mean(), up[~is_case].mean()), 1 / factors)
        z = np.where(seen, 1, scaled(a.clip(max=1 - 1e-15), np.prod(1 - (counts > 0).sum(axis=1) / z.sum())))
    groups = [
        [row[own & (row > 0)] if row[own].any() else np.zeros(1) for own in (~is_case, is_case)] for row in counts
    ]
    up = scaled(z, factors)
    return score(up[~is_case], up[is_case]), sum(score(*pair) for pair in groups) / np.sqrt(len(counts))


def test_saspect_equals_a_plain_loop():
    rng, is_case = np.random.default_rng(6), np.arange(14) >= 8
    counts = rng.poisson(rng.uniform(0.3, 1.5, (60, 1)) * rng.uniform(0.5, 1.5, 14))
    proteins, seen = np.repeat(np.arange(10, 30), 3).astype(str), counts > 0
    factors = (1 / seen.mean(axis=0) - 1) * seen.mean() / (1 - seen.mean())
    results = saspect.saspect(comparison(counts, 6, "count", proteins=proteins), permutations=50)
    for name, row in results.iterrows():
        kept = counts[(proteins == name) & (seen.sum(axis=1) >= 3)]
        assert len(kept) > 1
        assert (row["presence_score"], row["count_score"]) == pytest.approx(
            plain_saspect(kept, factors, is_case), abs=1e-8
        )


@pytest.mark.parametrize("totals", [(1, 1), (3, 40), (900, 1100)])
def test_qprots_grid_equals_a_fine_one(totals):
    exposures = np.array([2e4, 3e4])
    u, w = np.meshgrid(
        *(np.log(y / e) + np.linspace(-20, 8, 1200) / np.sqrt(y) for y, e in zip(totals, exposures, strict=True))
    )
    density = stats.poisson.pmf(totals[0], exposures[0] * np.exp(u)) * stats.poisson.pmf(
        totals[1], exposures[1] * np.exp(w)
    )
    density *= stats.norm.pdf(u, 0, 10) * stats.norm.pdf(w - u, 0, 10)
    mean = np.average(w - u, weights=density)
    expected = [mean, np.sqrt(np.average((w - u - mean) ** 2, weights=density))]
    assert np.ravel(qprot.posterior_change(np.array([totals], float), exposures[None])) == pytest.approx(
        expected, abs=1e-4
    )


@pytest.mark.parametrize("theta", [3.0, 499.0, 501.0, 1e6])
def test_the_rise_of_digamma_is_the_harmonic_sum_at_any_theta(theta):
    rise = _digamma_rise(np.array([[theta]]), np.array([[0.0, 1, 7]]))[0]
    assert rise == pytest.approx([(1 / (theta + np.arange(count))).sum() for count in (0, 1, 7)], rel=1e-11, abs=0)
