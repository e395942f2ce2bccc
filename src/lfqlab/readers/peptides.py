"""Peptide notation and masses. A modified peptide is written as in ProForma: [+42.0106]-PEM[+15.9949]K."""

import re
from collections import defaultdict
from collections.abc import Collection

import numpy as np

from lfqlab.tables.columns import Floats

PROTON = 1.007276467
ISOTOPE_SPACING = 1.00286  # between a peptide's isotope peaks, on average over 13C, 15N and the rest
ELEMENT_MASSES = np.array([12.0, 1.00782503207, 14.0030740048, 15.99491461956, 31.972071])
WATER = np.array([0, 2, 0, 1, 0])
# Atoms of C, H, N, O and S in each residue.
_FORMULAS = {
    "A": (3, 5, 1, 1, 0),
    "C": (3, 5, 1, 1, 1),
    "D": (4, 5, 1, 3, 0),
    "E": (5, 7, 1, 3, 0),
    "F": (9, 9, 1, 1, 0),
    "G": (2, 3, 1, 1, 0),
    "H": (6, 7, 3, 1, 0),
    "I": (6, 11, 1, 1, 0),
    "K": (6, 12, 2, 1, 0),
    "L": (6, 11, 1, 1, 0),
    "M": (5, 9, 1, 1, 1),
    "N": (4, 6, 2, 2, 0),
    "P": (5, 7, 1, 1, 0),
    "Q": (5, 8, 2, 2, 0),
    "R": (6, 12, 4, 1, 0),
    "S": (3, 5, 1, 2, 0),
    "T": (4, 7, 1, 2, 0),
    "V": (5, 9, 1, 1, 0),
    "W": (11, 10, 2, 1, 0),
    "Y": (9, 9, 1, 2, 0),
}
ATOMS = {residue: np.array(atoms) for residue, atoms in _FORMULAS.items()}
RESIDUE_MASSES = {residue: float(atoms @ ELEMENT_MASSES) for residue, atoms in ATOMS.items()}
WATER_MASS = float(WATER @ ELEMENT_MASSES)

_BRACKETED = re.compile(r"(?:^n|c(?=\[[^\]]*\]$))?(?:\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\})")
_CHARGE = re.compile(r"(?<=_)\.\d+$")  # of Spectronaut's _PEPTIDEK_.2
_SHIFT = re.compile(r"[\[(]([+-]\d+\.\d+)[\])]")


def bare_peptide(modified: str) -> str:
    """The sequence without its bracketed modifications."""
    for _ in range(3):  # names of modifications hold brackets of their own
        modified = _BRACKETED.sub("", modified)
    return _CHARGE.sub("", modified).strip("_.-")


def with_modifications(
    peptide: str, shifts: Collection[tuple[int, float]], names: Collection[tuple[int, str]] = ()
) -> str:
    """Shifts are (position, daltons), counted from 1. Position 0 and one past the end are the termini.

    `names` are of modifications whose masses are not known.
    """
    if not shifts and not names:
        return peptide
    total: dict[int, float] = defaultdict(float)
    for position, shift in shifts:
        total[position] += shift
    marks = {position: f"[{shift:+.4f}]" for position, shift in total.items() if abs(shift) > 0.005}
    for position, name in sorted(names):
        marks[position] = f"{marks.get(position, '')}[{name}]"
    body = "".join(residue + marks.get(position, "") for position, residue in enumerate(peptide, 1))
    return "-".join(filter(None, [marks.get(0), body, marks.get(len(peptide) + 1)]))


def neutral_mass(modified: str) -> float:
    """The monoisotopic mass. It is missing if a residue is unknown, or a modification is not given as a shift."""
    residues = _SHIFT.sub("", modified).strip("_.-")
    shifts = sum(map(float, _SHIFT.findall(modified)))
    return sum(RESIDUE_MASSES.get(residue, np.nan) for residue in residues) + shifts + WATER_MASS


def mass_to_charge(mass: Floats | float, charge: Floats | float) -> Floats:
    return np.asarray(mass) / charge + PROTON


def tryptic_termini(before: str | None, peptide: str, after: str | None) -> float:
    """How many ends trypsin could have made. A protein's own ends count, as does the loss of its first methionine."""
    if not before or not after:
        return np.nan
    starts_protein, ends_protein = before[-1] in "-[" or before in ("[M", "-M"), after[0] in "-]*"
    start = starts_protein or _trypsin_cuts(before[-1], peptide[0])
    end = ends_protein or _trypsin_cuts(peptide[-1], after[0])
    return float(start + end)


def _trypsin_cuts(before: str, after: str) -> bool:
    return before in "KR" and after != "P"
