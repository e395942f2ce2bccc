"""Whether a column's header and values fit a role. Our guesses, our advice and the user's --columns all pass here."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from lfqlab.readers.text.table import Table
from lfqlab.tables.columns import Floats

# Each is sought in a header's words, in lower case and without the run's name.
ABUNDANCE = re.compile(r"area|intensit|abundan|quantity|lfq|ibaq|height|signal|amount|volume|\bint\b")
COUNT = re.compile(r"\b(spectral|spectra|spec|spc|psms?|ms ms)\b|^counts?$")
CHARGE = re.compile(r"\bcharge( state)?$|^z$")
OTHER_QUANTITIES = {
    "m/z values or masses": r"\b(m z|mz|moz|mass|mw|ppm)\b",
    "retention times": r"\b(i?rt|time|retention|elution|mobility|ccs|fwhm)\b",
    "scores": r"score|probabilit|\b(quality|[pq] ?val(ue)?|pep|fdr|10lgp|significance)\b",
    "percentages": r"%|coverage|percent|(?<!faims )\bcv\b",
    "ratios": r"\b(ratio|fold|fc)\b",
    "charges": r"\b(charges?|z)\b",
    "numbers of peptides": r"\b(peptides|sequences)\b|peptide count",
}
COUNTS = "spectral counts"
LARGEST_OTHER = 50_000  # no m/z, time, score or percentage is larger
LARGEST_TYPICAL_COUNT = 1000
WHOLE_SHARE = 0.9  # of counts; shared peptides may make the rest fractions
LARGEST_CHARGE = 60
CONSTANT = 0.001  # an abundance varies more than this among runs, and an m/z less
FEWEST_ROWS = 10  # to tell that
WIDE_RANGE = 30  # of the high abundances to the low


def misfit(table: Table, role: str, positions: Collection[int], header: str) -> str | None:
    """What the columns seem to hold instead, if they cannot have this role."""
    if role not in ("ion_abundance", "spectral_count", "peptide", "modified_peptide", "charge"):
        return None
    words, values = _words(header), _values(table, positions)
    known = values[~np.isnan(values)]
    if role == "charge":
        return "other numbers" if ((known != known.round()) | (np.abs(known) > LARGEST_CHARGE)).any() else None
    if role in ("peptide", "modified_peptide"):  # whole numbers may be the peptides' identifiers
        is_measured = (known != known.round()).any() or ABUNDANCE.search(words) or _other_quantity(words)
        return "numbers" if len(known) > values.size / 2 and is_measured else None
    is_named_so = (ABUNDANCE if role == "ion_abundance" else COUNT).search(words)
    if not is_named_so and (other := _other_quantity(words)) and known.max(initial=0) < LARGEST_OTHER:
        return other
    if role == "ion_abundance" and not is_named_so and COUNT.search(words) and looks_like_counts(known):
        return COUNTS
    return "nearly the same number in every run" if role == "ion_abundance" and _is_constant(values) else None


def likely_measure(table: Table, positions: Collection[int], header: str) -> str | None:
    """The role of `ion_abundance` or `spectral_count`, if something speaks for it and nothing against."""
    words, values = _words(header), _values(table, positions)
    positive = values[values > 0]
    if COUNT.search(words) and not ABUNDANCE.search(words):
        return "spectral_count" if looks_like_counts(positive) and not _other_quantity(words) else None
    if _other_quantity(words) or misfit(table, "ion_abundance", positions, header):
        return None
    is_large = positive.size and not looks_like_counts(positive) and positive.max() > LARGEST_TYPICAL_COUNT
    is_wide = is_large and (positive.max() > LARGEST_OTHER or positive.max() > WIDE_RANGE * np.median(positive))
    return "ion_abundance" if ABUNDANCE.search(words) or is_wide else None


def is_charge(table: Table, position: int) -> bool:
    header = table.header[position]
    is_named_so = bool(CHARGE.search(_words(header)))
    return is_named_so and table.numeric_share(position) == 1 and not misfit(table, "charge", [position], header)


def looks_like_counts(values: Floats) -> bool:
    values = values[values > 0]
    if not values.size:
        return True
    return bool((values == values.round()).mean() >= WHOLE_SHARE and np.median(values) < LARGEST_TYPICAL_COUNT)


def _words(header: str) -> str:
    apart = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header.replace("{run}", " "))
    return re.sub(r"[^a-z0-9%]+", " ", apart.casefold()).strip()


def _other_quantity(words: str) -> str | None:
    return next((name for name, pattern in OTHER_QUANTITIES.items() if re.search(pattern, words)), None)


def _values(table: Table, positions: Collection[int]) -> Floats:
    """Of the first rows, roughly: a cell that is not plainly a number is missing."""
    cells = pd.Series([row[at].replace(",", ".") for row in table.preview for at in positions], dtype="str")
    values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
    return np.where(np.isfinite(values), values, np.nan).reshape(-1, len(positions))


def _is_constant(values: Floats) -> bool:
    rows = np.where(values > 0, values, np.nan)[(values > 0).sum(axis=1) > 1]
    if len(rows) < FEWEST_ROWS:
        return False
    return bool(np.quantile(np.nanmax(rows, axis=1) / np.nanmin(rows, axis=1), 0.9) < 1 + CONSTANT)
