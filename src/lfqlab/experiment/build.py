"""From identified rows to an `Experiment`: assign proteins, annotate them, and keep the sample's own."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

import pandas as pd

from lfqlab.abundance.quantities import Quantities, quantities_of
from lfqlab.identify.shared_peptides import assign_proteins
from lfqlab.identify.targets import targets, without_transfers
from lfqlab.readers.fasta import look_up
from lfqlab.readers.marks import CONTAMINANT, any_match
from lfqlab.tables.columns import stack, tidy


@dataclass(frozen=True)
class Experiment:
    observations: pd.DataFrame
    fasta: pd.DataFrame | None = None
    set_aside: dict[str, str] = field(default_factory=dict)  # proteins of the input that were left out, and why
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)  # the sheet, once fractions are added up
    _made: dict[tuple[str | None, bool], Quantities] = field(default_factory=dict, init=False, repr=False)

    def quantities(self, shared: str | None = None, transferred: bool = True) -> Quantities:
        """Under another rule for shared peptides, or without transfers, if asked. Each is made once."""
        if (shared, transferred) not in self._made:
            rows = assign_proteins(self.observations, shared)
            rows = rows if transferred else without_transfers(rows)
            self._made[shared, transferred] = quantities_of(rows, self.fasta)
        return self._made[shared, transferred]


def build_experiment(
    tables: Sequence[pd.DataFrame],
    *,
    shared: str | None = None,
    annotations: Sequence[pd.DataFrame] = (),
    fasta: pd.DataFrame | None = None,
    keep_contaminants: bool = False,
    spiked: Callable[[pd.DataFrame], Collection[str]] = lambda observations: (),
) -> Experiment:
    """Each of `tables` has its proteins assigned apart. `spiked` names proteins that are then no contaminants."""
    named = [protein for table in tables for protein in _target_proteins(table)]
    observations = _annotated(stack([_with_proteins(table, shared) for table in tables]), annotations)
    reasons = dict.fromkeys(named, f"not tested: the rule {shared!r} leaves it no peptides of its own")
    for column, reason in (("site_only", "identified only by a modified site"), ("contaminant", "a contaminant")):
        if column in observations:
            reasons |= dict.fromkeys(_target_proteins(observations[observations[column]]), f"not tested: {reason}")
    observations = targets(observations, keep_contaminants, spiked(observations))
    observations.attrs = {}
    kept = set(observations["protein"].unique())
    return Experiment(observations, fasta, {protein: why for protein, why in reasons.items() if protein not in kept})


def _with_proteins(table: pd.DataFrame, shared: str | None) -> pd.DataFrame:
    """A peptide that a contaminant shares may be given to that contaminant."""
    assigned = assign_proteins(table, shared)
    if assigned is table or not (tagged := any_match(assigned["protein"], CONTAMINANT)).any():
        return assigned
    return assigned.assign(contaminant=tagged | assigned.get("contaminant", False))


def _target_proteins(table: pd.DataFrame) -> list[str]:
    if "protein" not in table:
        return []
    proteins = table["protein"][~table["decoy"]] if "decoy" in table else table["protein"]
    return [name for name in proteins.unique() if isinstance(name, str)]


def annotation_of(annotations: Sequence[pd.DataFrame], column: str, proteins: pd.Series) -> pd.Series | None:
    """A column of the annotations for each of these proteins, or None if no file has it."""
    tables = [table[["protein", column]] for table in annotations if column in table]
    if not tables:
        return None
    names = proteins.astype("category")
    found = look_up(pd.concat(tables), names.cat.categories)[column].to_numpy(dtype=object)
    return pd.Series(pd.api.extensions.take(found, names.cat.codes, allow_fill=True), proteins.index)


def _annotated(observations: pd.DataFrame, annotations: Sequence[pd.DataFrame]) -> pd.DataFrame:
    found = {name: annotation_of(annotations, name, observations["protein"]) for name in ("description", "site_only")}
    known = {name: cells for name, cells in found.items() if cells is not None}
    return tidy(observations.assign(**known)) if known else observations
