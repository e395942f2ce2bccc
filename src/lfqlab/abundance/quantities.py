"""All that was measured in a set of runs, in the form that pipelines start from."""

from dataclasses import dataclass, field

import pandas as pd

from lfqlab.abundance.matrix import element_matrices
from lfqlab.readers.fasta import look_up
from lfqlab.tables.columns import MEASURES


@dataclass(frozen=True)
class Quantities:
    matrices: dict[str, pd.DataFrame]  # by measure, each at its finest level
    proteins: pd.DataFrame  # one row for every protein: `length`; `sequence`, `gene` and the like where known
    indices: dict[str, pd.DataFrame] = field(default_factory=dict)  # those computed so far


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
    for column in observations.columns.intersection(["gene", "description"]):
        first = observations.groupby("protein")[column].first()
        proteins[column] = first.set_axis(first.index.astype("str")).astype("str")
    if fasta is not None:
        known = look_up(fasta, names)
        proteins["sequence"] = known["sequence"]
        proteins["length"] = proteins["length"].fillna(proteins["sequence"].str.len())
        for column in known.columns.intersection(["gene", "description"]):
            proteins[column] = proteins.get(column, known[column]).fillna(known[column])
    return Quantities({name: matrix for name, matrix in matrices.items() if len(matrix)}, proteins)
