"""The false discovery rate of identifications.

Matches are accepted by target-decoy q-values or by a PeptideProphet threshold, and proteins by picked target-decoy
competition (Savitski et al. 2015).
"""

import re

import numpy as np
import pandas as pd

from lfqlab.identify.shared_peptides import peptide_protein_pairs, razor
from lfqlab.messages import InputError, Place, Setting, inform, listing, warn
from lfqlab.readers.left_out import leave_out
from lfqlab.readers.quality_marks import decoys_in
from lfqlab.tables.columns import DEFAULT_FDR, Flags, Floats, list_fdr, map_names

RUN_PROTEIN_FDR = 0.05  # of a protein within one run, as DIA-NN's own matrices and Spectronaut have it
UNJUDGED_MATCHES = "matches without an FDR"  # the topic of the warning that they are all accepted
MISSED_DECOYS = 3  # expected in a run, for it to be odd that it has none
ROUNDING = 1 + 1e-6  # 0.01 in single precision is still 0.01


DATABASE = re.compile(r"^\w{2,3}\|")
UNIPROT = re.compile(r"(?<![a-z])(sp|tr)\|")  # whose decoys may change the entry's name too


def target_decoy_q(score: Floats, decoy: Flags) -> Floats:
    """Return each match's q-value: the least ratio of decoys to targets at any threshold that accepts it.

    Equal scores stand or fall together.
    """
    levels, level = np.unique(-np.nan_to_num(score, nan=-np.inf), return_inverse=True)
    decoys, targets = (np.cumsum(np.bincount(level, flags, len(levels))) for flags in (decoy, ~decoy))
    rates = decoys / targets.clip(min=1e-9)
    least_from_here = np.minimum.accumulate(rates[::-1])[::-1]
    return least_from_here.clip(max=1)[level]


def _probability_q(probability: Floats) -> Floats:
    return list_fdr(1 - np.nan_to_num(probability))


def check_fdr(fdr: float) -> None:
    """Refuse an FDR that is not above 0 and at most 1."""
    if not 0 < fdr <= 1:
        raise InputError(f"an FDR of {fdr} is impossible", remedy="give a rate such as 0.01")


def rejected_by_program(table: pd.DataFrame, fdr: float) -> dict[str, pd.Series]:
    """Return the rows that the program's own q-values and marks rule out, under the reason for each."""
    limits = {
        "q_value": ("q-value", fdr),
        "peptide_q_value": ("peptide q-value", fdr),
        "protein_q_value": ("protein q-value", fdr),
        "run_protein_q_value": ("run's protein q-value", max(fdr, RUN_PROTEIN_FDR)),
    }
    failed = {
        f"over the {name} of {limit:g}": table[column] > limit * ROUNDING
        for column, (name, limit) in limits.items()
        if column in table
    }
    return failed | ({"marked by their program as not to be used": table["excluded"]} if "excluded" in table else {})


def _q_values(matches: pd.DataFrame, decoy: Flags, origin: Place, is_part: bool = False) -> Floats:
    """Return the q-values of one engine's matches: its own, or else from decoys, or else from probabilities."""
    if _has(matches, "q_value"):
        return matches["q_value"].to_numpy()
    if decoy.any() and _has(matches, "score"):
        return _q_values_by_run(matches, decoy, origin)
    if _has(matches, "probability"):
        return _probability_q(matches["probability"].to_numpy())
    if len(matches):
        subject = "a part of it with a score of its own" if is_part else "it"
        warn(
            f"{subject} has no decoys with scores, q-values or probabilities, so all its matches are accepted",
            place=origin,
            remedy=["if it has decoys, name their tag with ", Setting("decoy_tag")],
            topic=UNJUDGED_MATCHES,
        )
    return np.zeros(len(matches))


def _q_values_by_run(matches: pd.DataFrame, decoy: Flags, origin: Place) -> Floats:
    q, unchecked = np.zeros(len(matches)), []
    for run, rows in matches.groupby("run").indices.items():
        q[rows] = target_decoy_q(matches["score"].to_numpy()[rows], decoy[rows])
        if not decoy[rows].any() and len(rows) * decoy.mean() >= MISSED_DECOYS:
            unchecked.append(str(run))
    if unchecked:
        warn(
            f"run {listing(unchecked)} has no decoys, unlike the others, so all its matches are accepted",
            place=origin,
            remedy="search it with decoys too",
            topic="a run without decoys",
        )
    return q


def _has(matches: pd.DataFrame, column: str) -> bool:
    return column in matches and bool(matches[column].notna().any())


def accept(
    matches: pd.DataFrame,
    origin: Place,
    fdr: float = DEFAULT_FDR,
    min_probability: float | None = None,
    is_ours: bool = False,
) -> pd.DataFrame:
    """Return the target matches that pass the FDR, or that have at least `min_probability`.

    Each run and each kind of score has its own threshold, unless the matches have q-values. If the search `is_ours`,
    it is known to have had decoys.
    """
    check_fdr(fdr)
    decoy = matches["decoy"].to_numpy() if "decoy" in matches else np.zeros(len(matches), dtype=bool)
    q = np.full(len(matches), np.inf)
    if min_probability is not None:
        if len(matches) and not _has(matches, "probability"):
            raise InputError(
                "it has no probabilities", place=origin, remedy="run PeptideProphet first, or filter by FDR"
            )
        q = np.where(matches.get("probability", q) >= min_probability, 0, np.inf)
    elif is_ours and len(matches) and not decoy.any():
        warn("no spectrum matched a decoy, so all its matches are accepted and their FDR is not known", place=origin)
        q = np.zeros(len(matches))
    elif "score_kind" in matches:
        for rows in matches.groupby("score_kind").indices.values():
            q[rows] = _q_values(matches.iloc[rows], decoy[rows], origin, is_part=True)
    else:
        q = _q_values(matches, decoy, origin)
    passes = (q <= fdr) & ~decoy
    for failing in rejected_by_program(matches, fdr if min_probability is None else 1).values():
        passes &= ~failing.to_numpy()
    accepted = matches[passes]
    said = f"{len(accepted)} of {len(matches)} matches are accepted"
    is_by_decoys = decoy.any() and min_probability is None and not _has(matches, "q_value")
    if is_by_decoys and 0 < len(accepted) * fdr < 1:  # one false match is expected above the best decoy
        said += f", which is too few for decoys to hold the FDR at {fdr:g}"
    inform(said, place=origin, topic="accepted matches")
    return accepted


def protein_q_values(matches: pd.DataFrame, decoy_tag: str | None = None) -> pd.DataFrame:
    """Return each protein group's `score`, whether it is a `decoy`, and its `q_value` if it beat its partner.

    The groups are the fewest that explain the peptides. Each is scored by the best match that no other of them shares.
    """
    groups = razor(matches[["peptide", "proteins"]].drop_duplicates())["protein"].dropna().astype("str").unique()
    group_of = {member: group for group in groups for member in group.split(";")}
    pairs = peptide_protein_pairs(matches)
    pairs = pairs.assign(protein=pairs["protein"].map(group_of)).dropna().drop_duplicates()
    best = matches.groupby("peptide").agg(score=("score", "max"), decoy=("decoy", "all"))
    own = pairs.drop_duplicates("peptide", keep=False).join(best, on="peptide")
    table = own.groupby("protein").agg(score=("score", "max"), decoy=("decoy", "all"))

    tag = decoys_in(matches, decoy_tag)
    members = table.index.to_series().str.split(";").explode()
    accessions = members.map(lambda name: _accession(name, tag))
    # A decoy wins a tie. A group is picked if none of its members' partners beats it.
    place = table.sort_values(["score", "decoy"], na_position="first").assign(place=range(len(table)))["place"]
    entries = table.assign(place=place).loc[members.index].assign(accession=accessions.to_numpy())
    best = entries.groupby(["accession", "decoy"])["place"].max()
    partners = best.reindex(pd.MultiIndex.from_arrays([entries["accession"], ~entries["decoy"]]), fill_value=-1)
    is_picked = (entries["place"] > partners.to_numpy()).groupby(level=0).all()
    picked = table[is_picked]
    q = target_decoy_q(picked["score"].to_numpy(), picked["decoy"].to_numpy())
    return table.assign(q_value=pd.Series(q, picked.index))


def _accession(name: str, tag: re.Pattern[str]) -> str:
    """Return what a target and its decoy share, wherever the tag stands: P1 of sp|P1|X, rev_sp|P1|X and sp|REV_P1|X."""
    untagged = DATABASE.sub("", tag.sub("|", name).strip("|_:-"))
    return untagged.split("|")[0] if UNIPROT.search(name) else re.sub(r"[|_:-]+", "|", untagged)


def filter_by_protein_fdr(
    accepted: pd.DataFrame, candidates: pd.DataFrame, origin: Place, fdr: float, decoy_tag: str | None
) -> pd.DataFrame:
    """Keep the `accepted` matches whose proteins pass the FDR, and list only those proteins for them.

    `candidates` holds all the matches, with the decoys.
    """
    check_fdr(fdr)
    if not ("score" in candidates and "decoy" in candidates and candidates["decoy"].any()):
        raise InputError(
            "a protein FDR needs scored decoy matches, and it has none",
            place=origin,
            remedy=[
                "supply the search engine's unfiltered output, name its decoys with ",
                Setting("decoy_tag"),
                ", or leave out ",
                Setting("protein_fdr"),
            ],
        )
    proteins = protein_q_values(candidates, decoy_tag)
    if not proteins["decoy"].any():
        raise InputError(
            "its decoy matches name no proteins of their own, so none can compete with a target",
            place=origin,
            remedy=["supply output that names them, or leave out ", Setting("protein_fdr")],
        )
    targets = proteins[~proteins["decoy"]]
    passing = targets.index[targets["q_value"] <= fdr]
    inform(
        f"{len(passing)} of {len(targets)} protein groups pass the FDR of {fdr:g}",
        place=origin,
        topic="accepted proteins",
    )
    members = {member for group in passing for member in group.split(";")}
    listed = map_names(accepted["proteins"], lambda names: ";".join(filter(members.__contains__, names.split(";"))))
    kept = leave_out(accepted.assign(proteins=listed), listed.isna(), f"of proteins over the FDR of {fdr:g}")
    if "protein" not in kept:
        return kept
    own = kept["protein"].astype("str")  # the engine's choice stands if it passed
    passed = own.str.split(";").map(lambda names: not members.isdisjoint(names))
    return kept.assign(protein=own.where(passed, kept["proteins"].astype("str")))
