"""Match between runs: transferring identifications, with IDEAL-Q's checks of signal-to-noise, charge and isotopes."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from lfqlab.features.align import align, aligned_times
from lfqlab.features.chromatograms import LAMBDA_PER_DALTON, heights, poisson_weights
from lfqlab.features.quantify import Quantifier
from lfqlab.features.run import Run
from lfqlab.messages import counted, inform, notice
from lfqlab.tables.columns import Floats

KEY = ["modified_peptide", "charge"]
TIME_SPREADS = 4.0  # how far an apex may be from its prediction, in the alignment's own standard deviations
LEAST_SIGNAL_TO_NOISE = 3.0
LEAST_COSINE = 0.95  # between the observed and the expected isotope pattern
STRAY_SHARE = 0.3  # a peak where the envelope has none may be this share of its two main isotopes' lesser
DECOY_SHIFT = 11.005  # daltons: a mass that peptides have, but not this one
# The isotopes, then the places where a higher charge or an earlier monoisotopic peak would show.
POSITIONS = np.array([0, 1, 2, 3, 1 / 2, 1 / 3, -1])
ENVELOPE = 4  # of those positions
NUMBERED = re.compile(r"(.*?)(\d+)(?:\.0+)?(\D*)")  # a fraction's name, about its last number


def transfer(
    quantifier: Quantifier, own: pd.DataFrame, donors: pd.DataFrame, fractions: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """Return the species that only other runs identified, where a feature in this run passes the checks.

    Each is also sought at a shifted mass, where it cannot be. Those that pass are returned with `decoy` set: their
    number over that of the rest estimates the false-transfer rate. `fractions` has the fraction of each run that has
    one. Only runs of the same or a neighbouring fraction are then used.
    """
    own = own.astype({"modified_peptide": "str"})
    donors = donors.dropna(subset="rt_apex").astype({"modified_peptide": "str"})
    nothing = own[:0].assign(transferred=True, decoy=False)
    here = own.set_index(KEY)["rt_apex"]
    groups = donor_runs(own["run"].iloc[0], list(donors["run"].unique()), fractions or {})
    aligned = [times for runs in groups if (times := _predict(donors[donors["run"].isin(runs)], here)) is not None]
    if not aligned:
        others = "runs of the same or a neighbouring fraction" if fractions else "runs"
        notice(
            f"it shares too few species with the other {others} to be aligned, so none is transferred",
            place=quantifier.run.path,
        )
        return nothing
    predicted = pd.concat(aligned).groupby(KEY).first()  # the run's own fraction comes first
    lacking = predicted.index.difference(here.index)
    if lacking.empty:
        return nothing

    targets = _targets(donors, predicted.loc[lacking])
    fits = targets.join(quantifier.measure(targets).drop(columns=["lambda", "summit"]))
    allowed = (TIME_SPREADS * fits.pop("spread")).clip(lower=quantifier.width.seconds)
    fits = fits[(fits["rt_apex"] - fits["time"]).abs() <= allowed]
    passed = fits[_passes_checks(quantifier, fits.assign(time=fits["rt_apex"]))].drop(columns="time")
    found, false = (~passed["decoy"]).sum(), passed["decoy"].sum()
    inform(
        f"transfer from other runs found {found} of {len(lacking)} unidentified species, and {counted(false, 'decoy')}",
        place=quantifier.run.path,
        topic="transfers",
    )
    return passed.assign(run=own["run"].iloc[0], spectral_count=0.0, transferred=True)


def donor_runs(run: str, others: list[str], fractions: Mapping[str, str]) -> list[list[str]]:
    """Return the other runs of this run's fraction, and then those of the fractions before and after it.

    Neighbours' names differ only by 1 in their last number, as F9 and F10 do. A name without a number has none.
    """
    places = {other: _place(fractions.get(other, "")) for other in others}
    name, number = _place(fractions.get(run, ""))
    wanted = [(name, number)] if number is None else [(name, number + step) for step in (0, -1, 1)]
    return [runs for place in wanted if (runs := [other for other in others if places[other] == place])]


def _place(fraction: str) -> tuple[str, int | None]:
    """Split a fraction's name into its text and its last number, if it has one."""
    name = fraction.strip().casefold()
    parts = NUMBERED.fullmatch(name)
    return (parts[1] + parts[3], int(parts[2])) if parts else (name, None)


def _predict(donors: pd.DataFrame, here: pd.Series) -> pd.DataFrame | None:
    """Return the `time` in this run of each of the donors' species, with the `spread` of the alignment."""
    consensus = aligned_times(donors.pivot_table("rt_apex", KEY, "run")).median(axis=1).dropna()
    alignment = align(consensus.to_numpy(), here.reindex(consensus.index).to_numpy())
    if alignment is None:
        return None
    return pd.DataFrame({"time": alignment.apply(consensus.to_numpy()), "spread": alignment.spread}, consensus.index)


def _targets(donors: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    """Return each species at its predicted time, and then each one's decoy."""
    species = donors.drop_duplicates(KEY).set_index(KEY).loc[predicted.index]
    wanted = species.filter(["peptide", "proteins", "tryptic_termini", "mz"]).join(predicted).reset_index()
    decoys = wanted.assign(mz=wanted["mz"] + DECOY_SHIFT / wanted["charge"])
    return pd.concat([wanted.assign(decoy=False), decoys.assign(decoy=True)], ignore_index=True)


def _passes_checks(quantifier: Quantifier, fits: pd.DataFrame) -> pd.Series:
    """Return which features have the right isotope pattern and charge, and stand out from the noise."""
    passed = pd.Series(False, fits.index)
    for chunk, windows in quantifier.windows(fits, POSITIONS):
        shape = np.exp(-0.5 * ((windows.time - chunk[["time"]].to_numpy()) / chunk[["rt_sigma"]].to_numpy()) ** 2)
        amounts = np.einsum("stk,st->sk", heights(windows.signal), np.nan_to_num(shape))
        envelope, strays = amounts[:, :ENVELOPE], amounts[:, ENVELOPE:]
        mass = (chunk["mz"] * chunk["charge"]).to_numpy()
        right_pattern = _cosine(envelope, poisson_weights(mass * LAMBDA_PER_DALTON, ENVELOPE)) >= LEAST_COSINE
        right_charge = strays.max(axis=1) < STRAY_SHARE * envelope[:, :2].min(axis=1)
        stands_out = chunk["height"] >= LEAST_SIGNAL_TO_NOISE * _noise_at(quantifier.run, chunk["time"].to_numpy())
        passed[chunk.index] = stands_out & right_charge & right_pattern
    return passed


def _cosine(first: Floats, second: Floats) -> Floats:
    lengths = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return (first * second).sum(axis=1) / lengths.clip(min=1e-300)


def _noise_at(run: Run, times: Floats) -> Floats:
    scans, scan_of = np.unique(run.nearest_scan(times), return_inverse=True)
    return np.array([_noise(run.scan(number)[1]) for number in scans])[scan_of]


def _noise(intensity: np.ndarray) -> float:
    """Return a scan's noise level, which is the lower quartile of its intensities."""
    return float(np.quantile(intensity[intensity > 0], 0.25)) if (intensity > 0).any() else np.inf
