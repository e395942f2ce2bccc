"""All that was measured in a set of runs, in the form that pipelines start from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from lfqlab.abundance.matrix import element_matrices
from lfqlab.readers.fasta import look_up
from lfqlab.tables.columns import MEASURES

SPECIES = r"^(.*?)(?:\+(\d+|nan))?$"  # the name of a row: a modified peptide, and its charge


@dataclass(frozen=True)
class Quantities:
    matrices: dict[str, pd.DataFrame]  # by measure, each at its finest level
    proteins: pd.DataFrame  # one row for every protein: `length`; `sequence`, `gene` and the like where known
    indices: dict[str, pd.DataFrame] = field(default_factory=dict)  # those computed so far


def observations_of(quantities: Quantities, runs: Iterable[str]) -> pd.DataFrame:
    """The other way: a row for each element that one of these runs saw."""
    tables = []
    for measure in (name for name in MEASURES if name in quantities.matrices):
        cells = quantities.matrices[measure][list(runs)].rename_axis(columns="run").stack().dropna()
        tables.append(cells.rename(MEASURES[measure]).reset_index())
    rows = pd.concat(tables, ignore_index=True)
    if "species" in rows:
        parts = rows.pop("species").str.extract(SPECIES)
        rows = rows.assign(modified_peptide=parts[0], charge=parts[1].astype(float))
    lengths = quantities.proteins["length"]
    return rows.assign(length=rows["protein"].map(lengths)) if lengths.notna().any() else rows


def quantities_of(observations: pd.DataFrame, fasta: pd.DataFrame | None = None) -> Quantities:
    amounts = MEASURES | {"fragment": "fragment_intensity"}
    matrices = element_matrices(
        observations, {name: column for name, column in amounts.items() if column in observations}
    )
    names = pd.Index(observations["protein"].dropna().unique().astype("str"), name="protein")
    proteins = pd.DataFrame({"length": float("nan")}, index=names)
    for column in observations.columns.intersection(["length", "peptides", "protein_probability"]):
        largest = observations.groupby("protein")[column].max()
        proteins[column] = largest.set_axis(largest.index.astype("str")).where(lambda number: number > 0)
    for column in observations.columns.intersection(["gene", "description", "entry_name"]):
        first = observations.groupby("protein")[column].first()
        proteins[column] = first.set_axis(first.index.astype("str")).astype("str")
    if fasta is not None:
        known = look_up(fasta, names)
        proteins["sequence"] = known["sequence"]
        proteins["length"] = proteins["length"].fillna(proteins["sequence"].str.len())
        for column in known.columns.intersection(["gene", "description"]):
            proteins[column] = proteins.get(column, known[column]).fillna(known[column])
    return Quantities({name: matrix for name, matrix in matrices.items() if len(matrix)}, proteins)
