"""Normalisations. Each returns a size for each run, by which that run is then divided."""

import fnmatch
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from lfqlab.abundance.quantities import proteins_of, row_medians
from lfqlab.messages import NotApplicable, choose, listing, nearest, notice
from lfqlab.tables.columns import Floats

BY_UNCHANGED = ("reference", "unchanged")  # the normalisations that a test of shares of the total can take


# The constants of `unchanged`.
FEWEST_ROWS = 20  # in every run; with fewer, the median ratio is used
MOST_ROWS = 5000  # evenly spread over the table; more would add time and no precision
KEPT_SHARE = 0.4  # of the elements, so that the unchanged ones need not be a majority
START_QUANTILES = (0.25, 0.5, 0.75)  # quantiles along the direction in which the profiles differ most
CONCENTRATION_STEPS = 10
DECIMALS = 10  # counts give many equal distances, which a machine's rounding must not part


def total(matrix: pd.DataFrame) -> pd.Series:
    """Divide by the run's total."""
    return matrix.sum()


def median(matrix: pd.DataFrame) -> pd.Series:
    """Divide by the median of what the run observed."""
    return matrix.median()


def median_ratio(matrix: pd.DataFrame) -> pd.Series:
    """Divide by the run's median ratio to each element's geometric mean over the runs."""
    logs = np.log2(matrix[matrix.count(axis=1).to_numpy() > 1])
    return 2 ** logs.sub(logs.mean(axis=1), axis=0).median().fillna(0)


def reference(matrix: pd.DataFrame) -> pd.Series:
    """Divide by the median ratio of the reference proteins that you name, or by their total if they are counts."""
    return median_ratio(matrix)  # it is given those proteins' rows alone


def unchanged(matrix: pd.DataFrame) -> pd.Series:
    """Divide by the median ratio of the largest set of elements that keep their proportions, however many change."""
    logs = np.log2(matrix[matrix.count(axis=1).to_numpy() > 1])
    return pd.Series(2 ** common_profile(logs.to_numpy()), matrix.columns)


def none(matrix: pd.DataFrame) -> pd.Series:
    """Leave the runs as they are."""
    return pd.Series(1.0, index=matrix.columns)


NORMALISATIONS: dict[str, Callable[[pd.DataFrame], pd.Series]] = {
    "total": total,
    "median": median,
    "median-ratio": median_ratio,
    "unchanged": unchanged,
    "reference": reference,
    "none": none,
}


def normalisation_used(matrix: pd.DataFrame, name: str) -> str:
    """Return the normalisation that stands in for this one if the matrix is too small for it, or else its own name."""
    is_too_small = name == "unchanged" and matrix[matrix.count(axis=1).to_numpy() > 1].count().min() < FEWEST_ROWS
    return "median-ratio" if is_too_small else name


def run_sizes(matrix: pd.DataFrame, name: str) -> pd.Series:
    """Return the runs' sizes by a normalisation. Their geometric mean is 1, so normalised values keep their units."""
    sizes = choose(NORMALISATIONS, normalisation_used(matrix, name), "normalisation")(matrix)
    sizes = sizes.where(sizes > 0)
    return (sizes / np.exp(np.log(sizes).mean())).fillna(1.0)


def reference_sizes(
    matrix: pd.DataFrame, references: Sequence[str], measure: str, entry_names: Mapping[str, str]
) -> pd.Series:
    """Return the runs' sizes from proteins that the user knows to be unchanged: their total count, or median ratio."""
    proteins = proteins_of(matrix)
    found = {
        reference: names
        for reference, names in _proteins_named(proteins.unique(), references, entry_names).items()
        if names
    }
    if not found:
        raise NotApplicable(
            f"no protein is the reference {references[0]!r}{nearest(references[0], proteins.unique())}",
            remedy=f"name proteins as the data do, like {proteins[0]!r}",
        )
    if absent := [reference for reference in references if reference not in found]:
        notice(
            f"{len(absent)} reference proteins were not detected, and are not used: {listing(absent)}",
            topic="undetected reference proteins",
        )
    rows = matrix[proteins.isin({name for names in found.values() for name in names})]
    comparable = rows if measure == "count" else rows[rows.count(axis=1) > 1]
    if (unseen := comparable.count() == 0).any():
        raise NotApplicable(f"run {listing(rows.columns[unseen])} saw no reference protein", remedy="name more of them")
    return run_sizes(rows, "total" if measure == "count" else "reference")


def _proteins_named(
    proteins: pd.Index, references: Sequence[str], entry_names: Mapping[str, str]
) -> dict[str, list[str]]:
    """Return the proteins that each reference names.

    A protein answers to its whole name, to a member of its group, to an accession in that, and to an entry name.
    """
    by_word: dict[str, list[str]] = {}
    for protein in proteins:
        words = {protein, *protein.split(";"), *re.split(r"[;|]", protein), *entry_names.get(protein, "").split(";")}
        for word in filter(None, words):
            by_word.setdefault(word, []).append(protein)

    def named_by(reference: str) -> list[str]:
        words = fnmatch.filter(by_word, reference) if "*" in reference else [reference]
        return [protein for word in words for protein in by_word.get(word, [])]

    return {reference: named_by(reference) for reference in references}


def common_profile(logs: Floats) -> Floats:
    """Return each run's log size, from log abundances of elements by runs, by least trimmed squares.

    A median ratio is pulled towards the changed elements when many change one way. Here only the elements that lie
    closest to one profile over the runs have a say in it (Rousseeuw and Van Driessen 2006).
    """
    logs = _best_covered_rows(logs)
    median = _refit(logs, np.zeros(logs.shape[1]))
    residuals = np.nan_to_num(_residuals(logs, median))
    direction = np.linalg.eigh(residuals.T @ residuals)[1][:, -1]
    starts = [median + offset * direction for offset in np.quantile(residuals @ direction, START_QUANTILES)]
    fits = [_concentrate(logs, start) for start in starts]
    return min(fits, key=lambda fit: fit[1])[0]


def _best_covered_rows(logs: Floats) -> Floats:
    """Return the half of the rows that most runs saw, since a row with few values fits any profile."""
    seen = (~np.isnan(logs)).sum(axis=1)
    covered = logs[seen >= np.median(seen)]
    logs = logs if np.isnan(covered).all(axis=0).any() else covered
    return logs[:: len(logs) // MOST_ROWS + 1]


def _residuals(logs: Floats, profile: Floats) -> Floats:
    shifted = logs - profile
    return shifted - np.nanmean(shifted, axis=1, keepdims=True)


def _refit(logs: Floats, profile: Floats) -> Floats:
    return profile + np.nan_to_num(row_medians(_residuals(logs, profile).T))


def _concentrate(logs: Floats, profile: Floats) -> tuple[Floats, float]:
    """Refit to the closest rows repeatedly. Return the profile, and those rows' mean squared distance from it."""
    for _ in range(CONCENTRATION_STEPS):
        distance = np.nanmean(_residuals(logs, profile) ** 2, axis=1).round(DECIMALS)
        closest = distance <= np.quantile(distance, KEPT_SHARE)
        profile = _refit(logs[closest], profile)
    return profile, float(distance[closest].mean())
