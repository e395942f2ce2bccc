"""All that was measured in a set of runs, in the form that pipelines start from."""

from dataclasses import dataclass, field

import pandas as pd

from lfqlab.abundance.matrix import element_matrices
from lfqlab.readers.fasta import look_up
from lfqlab.tables import MEASURES


@dataclass(frozen=True)
class Quantities:
    matrices: dict[str, pd.DataFrame]  # by measure, each at its finest level
    proteins: pd.DataFrame  # one row for every protein: `length`, and `sequence` where a FASTA has it
    indices: dict[str, pd.DataFrame] = field(default_factory=dict)  # those computed so far


def quantities_of(observations: pd.DataFrame, fasta: pd.DataFrame | None = None) -> Quantities:
    amounts = MEASURES | {"fragment": "fragment_intensity"}
    matrices = element_matrices(
        observations, {name: column for name, column in amounts.items() if column in observations}
    )
    names = pd.Index(observations["protein"].dropna().unique().astype("str"), name="protein")
    proteins = pd.DataFrame({"length": float("nan")}, index=names)
    if "length" in observations:
        lengths = observations.groupby("protein")["length"].max()
        proteins["length"] = lengths.set_axis(lengths.index.astype("str")).where(lambda length: length > 0)
    if fasta is not None:
        proteins["sequence"] = look_up(fasta, names)["sequence"]
        proteins["length"] = proteins["length"].fillna(proteins["sequence"].str.len())
    return Quantities({name: matrix for name, matrix in matrices.items() if len(matrix)}, proteins)
