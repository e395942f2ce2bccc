"""Section 3.1: how well tau tells changed proteins from unchanged ones (Figure 3)."""

from collections.abc import Iterator

import pandas as pd

from lfqlab.benchmark.roc import roc_area, roc_curve
from lfqlab.datasets.dataset import Outline
from lfqlab.studies.resampling import Resamples, as_found
from lfqlab.studies.scorecard import Finding
from lfqlab.tables.columns import LEVELS, Flags

KEYS = ["search", "statistic", "level", "measure"]
FINE = ["species", "peptide"]


def curves_and_findings(
    dataset: Outline, tests: dict[str, pd.DataFrame], seed: int
) -> tuple[pd.DataFrame, list[Finding]]:
    """`tests` is by statistic. The curves have the `KEYS`, and each one's `roc_area`."""
    rows = pd.concat(table.assign(score=table["statistic"].abs(), statistic=name) for name, table in tests.items())
    resamples, curves, resampled = Resamples(rows.index, seed, dataset.spiked), [], {}
    for search, own in rows.groupby("search", sort=False):
        scores, changed = _scores(dataset, own)
        for key, score in scores.items():
            curves.append(_curve(score, changed).assign(**dict(zip(KEYS, (search, *key), strict=True))))
            resampled[search, *key] = resamples.roc_area(score, changed)
    return pd.concat(curves), list(_findings(pd.concat(resampled, axis=1, names=KEYS), resamples))


def areas_of(curves: pd.DataFrame) -> pd.DataFrame:
    return curves[[*KEYS, "roc_area", "changed", "unchanged"]].drop_duplicates()


def _scores(dataset: Outline, tests: pd.DataFrame) -> tuple[pd.DataFrame, Flags]:
    """|tau| by each pipeline, and which proteins change. Contrasts are pooled, over the proteins that all can test."""
    columns = {key: one["score"].to_numpy() for key, one in tests.groupby(KEYS[1:], sort=False)}
    truth = pd.concat(dataset.true_ratios_of(tests.index.unique(), *pair) for pair in dataset.contrasts)
    scores = pd.DataFrame(columns, truth.index)
    is_tested = scores.notna().all(axis=1).to_numpy()
    return scores[is_tested], truth.to_numpy()[is_tested] != 0


def _curve(score: pd.Series, changed: Flags) -> pd.DataFrame:
    curve = roc_curve(score.to_numpy(), changed)
    return curve.assign(roc_area=roc_area(curve), changed=changed.sum(), unchanged=(~changed).sum())


def _findings(areas: pd.DataFrame, resamples: Resamples) -> Iterator[Finding]:
    """`areas` is resamples by `KEYS`."""

    def by_level(search: str, measure: str) -> pd.DataFrame:
        keys = [(search, "wilcoxon", level, measure) for level in LEVELS]
        return areas.reindex(columns=keys).set_axis(LEVELS, axis=1)

    def areas_in_words(search: str) -> str:
        found = as_found(areas).items()
        return ", ".join(f"{key[2]} {key[3]} {area:.3f}" for key, area in found if key[:2] == (search, "wilcoxon"))

    first = areas.columns[0][0]
    ion, count, semi_ion, semi_count = (
        by_level(search, measure) for search in (first, "semi") for measure in ("ion", "count")
    )
    gain = ion / count - 1
    of_first = {
        "ion_above_count": gain[FINE].mean(axis=1),
        "ion_gain": gain[FINE].mean(axis=1),
        "equal_at_protein_level": gain["protein"].abs(),
        "ion_worse_at_protein_level": ion[FINE].min(axis=1) - ion["protein"],
        "count_constant": count.max(axis=1, skipna=False) - count.min(axis=1),
    }
    of_semi = {
        "semi_reverses": (semi_ion - semi_count)[FINE].max(axis=1),
        "semi_recovers": (semi_ion["protein"] - ion["protein"]).abs(),
    }
    for search, claims in ((first, of_first), ("semi", of_semi)):
        yield from (
            resamples.finding(f"figure3.{item}", figures, areas_in_words(search)) for item, figures in claims.items()
        )
    yield t_variant_finding(areas[first], resamples)


def t_variant_finding(areas: pd.DataFrame, resamples: Resamples) -> Finding:
    """From ROC areas, whose columns start with the statistic."""
    means = areas.T.groupby(level=0).mean().T
    note = f"mean ROC area {as_found(means)['wilcoxon']:.3f} with w, {as_found(means)['t']:.3f} with t"
    return resamples.finding("t_variant_worse", means["wilcoxon"] - means["t"], note)
