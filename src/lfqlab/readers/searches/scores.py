"""What a search engine's score means, and which way it runs, by the PSI-MS vocabulary and failing that by its name."""

import re
from array import array
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from lfqlab.readers.searches.matches import from_expectation
from lfqlab.tables.columns import Floats

PSI_MS = "http://purl.obolibrary.org/obo/ms/psi-ms.obo"  # psims' name for its own copy; it is never fetched
LOWER_IS_BETTER = "MS:1002109"
Q_VALUE = re.compile(r"(?i)(?<![a-z])(pep)?q[ _-]?value")
EXPECTATION = re.compile(r"(?i)(?<![a-z])(spec)?e[ _-]?value|expect")
# Less of these is better whatever the vocabulary says: it has Andromeda:PEP the wrong way round, and most not at all.
ERROR_RATE = re.compile(r"(?i)(?<![a-z])(pep|p[ _-]?value|p-score)$|fdr|error[ _]prob|pvalue")
SCORE = re.compile(r"(?i)score$|xcorr$|mvh$|probability$|logprob")
MINOR = re.compile(r"(?i)delta|rank|threshold|next|denovo|de novo|homology|identity|sp ?score|protein|site|locali")


class Term(NamedTuple):
    name: str
    lower_is_better: bool


class Meaning(NamedTuple):
    column: str  # "score", a column of q-values, or "" for what is neither
    merit: int = 0  # among scores, the highest ranks the matches
    is_error_rate: bool = False
    lower_is_better: bool = False


@cache
def _vocabulary() -> dict[str, Term]:
    """From the copy that psims ships."""
    from psims import OBOCache  # on first use: with the vocabulary it takes a second

    vocabulary = OBOCache(enabled=False, use_remote=False).load(PSI_MS)
    return {accession: _term(entity) for accession, entity in vocabulary.terms.items()}


def _term(entity: Any) -> Term:
    name = entity.name.replace("\\", "")  # psims leaves the escape in X\!Tandem
    orders = [order.accession for order in entity.get("has_order", [])]
    return Term(name, LOWER_IS_BETTER in orders)


@cache
def meaning_of(accession: str | None, name: str) -> Meaning:
    name, lower_is_better = _vocabulary().get(accession, (name, False)) if accession else (name, False)
    if Q_VALUE.search(name):
        level = "protein_" if "protein" in name.lower() else "peptide_" if re.search("(?i)pep", name) else ""
        return Meaning(f"{level}q_value", 0, True)
    if EXPECTATION.search(name):
        return Meaning("score", 4, True)
    if MINOR.search(name.replace("ProteinProspector", "")):
        return Meaning("")
    if ERROR_RATE.search(name):
        return Meaning("score", 3, True)
    return (
        Meaning("score", 2, lower_is_better=lower_is_better)
        if SCORE.search(name)
        else Meaning("", 1, False, lower_is_better)
    )


def score_columns(scores: list[tuple[Meaning, Floats]]) -> dict[str, Floats]:
    """`score`, of which more is better, and the q-values. The score is the best of those that most matches have.

    Matches without that one, as a second engine's are, take the next. `score_kind` then numbers the kinds, from 0.
    """
    found = [(meaning, values) for meaning, values in scores if not np.isnan(values).all()]
    columns: dict[str, Floats] = {}
    for meaning, values in found:
        if meaning.column.endswith("q_value"):
            columns[meaning.column] = _fill_gaps(columns.get(meaning.column, values), values)
    if not found:
        return columns
    score, kind = np.full((2, len(found[0][1])), np.nan)
    found.sort(key=lambda pair: (np.isfinite(pair[1]).sum(), pair[0].merit), reverse=True)
    for number, (meaning, values) in enumerate(found):
        kind[np.isnan(score) & ~np.isnan(values)] = number
        score = _fill_gaps(score, _more_is_better(meaning, values))
    return columns | {"score": score} | ({"score_kind": kind} if np.nanmax(kind) > 0 else {})


def _fill_gaps(values: Floats, others: Floats) -> Floats:
    return np.where(np.isnan(values), others, values)


def _more_is_better(meaning: Meaning, values: Floats) -> Floats:
    if meaning.is_error_rate:
        return from_expectation(values)
    return -values if meaning.lower_is_better else values


class Scores:
    """The scores of a file's matches, as they are read."""

    def __init__(self) -> None:
        self._found: dict[tuple[str | None, str], tuple[array[int], array[float]]] = {}

    def add(self, row: int, accession: str | None, name: str, term: Any) -> None:
        """`term` is the XML element whose `value` the score is."""
        if not meaning_of(accession, name).column:
            return
        try:
            number = float(term.get("value", ""))
        except ValueError:
            return
        if (accession, name) not in self._found:
            self._found[accession, name] = (array("q"), array("d"))
        rows, values = self._found[accession, name]
        rows.append(row)
        values.append(number)

    def columns(self, length: int) -> dict[str, Floats]:
        scores = []
        for term, (rows, values) in self._found.items():
            scores.append((meaning_of(*term), np.full(length, np.nan)))
            scores[-1][1][rows] = values
        return score_columns(scores)
