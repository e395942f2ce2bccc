"""The peptides that a protein could show."""

import numpy as np
import pandas as pd

from lfqlab.readers.peptides import RESIDUES, chemistry, trypsin

OBSERVABLE_MASS = (700.0, 2800.0)  # m/z 350 to 1400 at charge 2


def composition(peptides: pd.Series) -> np.ndarray:
    """Peptides by residues: how many of each."""
    width = len(RESIDUES) + 1  # the last column is for any other letter
    column_of = np.full(256, width - 1)
    column_of[[ord(residue) for residue in RESIDUES]] = np.arange(len(RESIDUES))
    letters = np.frombuffer("".join(peptides).encode("ascii", "replace"), np.uint8)
    row = np.repeat(np.arange(len(peptides)), peptides.str.len().to_numpy(dtype=int))
    counts = np.bincount(row * width + column_of[letters], minlength=len(peptides) * width)
    return counts.reshape(-1, width)[:, :-1]


def tryptic_peptides(sequence: str) -> list[str]:
    """In order. Splitting by pyteomics' rule gives what its `icleave` does, several times sooner."""
    return [peptide for peptide in trypsin().split(sequence) if peptide]


def observable_peptides(sequences: pd.Series) -> pd.DataFrame:
    """`protein` and `peptide`: the distinct fully tryptic peptides, without missed cleavages, in the mass range."""
    pieces = sequences.dropna().map(tryptic_peptides).explode().dropna().astype("str")
    table = pd.DataFrame({"protein": pieces.index, "peptide": pieces.array}).drop_duplicates()
    residue_masses = np.array([chemistry().residue_masses[residue] for residue in RESIDUES])
    mass = composition(table["peptide"]) @ residue_masses + chemistry().water_mass
    return table[(mass >= OBSERVABLE_MASS[0]) & (mass <= OBSERVABLE_MASS[1])].reset_index(drop=True)
