"""Simulated runs with known amounts, for the tests and benchmarks of the quantifier."""

import numpy as np
import pandas as pd
from mzml_writer import write_mzml

from lfqlab.simulate.lcms import NEUTRON, Instrument, scans, with_peaks
from lfqlab.simulate.proteome import random_peptides

DURATION, SIGMA = 900.0, 4.0


def features(number, seed=0, duration=DURATION):
    """Areas span three orders of magnitude. The faintest peak at about ten times the threshold."""
    rng = np.random.default_rng(seed)
    species = pd.DataFrame({"peptide": random_peptides(rng, number), "charge": rng.choice([2, 2, 3], number)})
    return with_peaks(species, rng, duration, SIGMA).assign(amount=3e5 * 10 ** rng.uniform(0, 3, number))


def neighbours(targets, rng, isotopes, seconds):
    """Other ions, as strong or stronger, on the targets' m/z grid."""
    return targets.assign(
        mz=targets["mz"] + isotopes * NEUTRON / targets["charge"],
        centre=targets["centre"] + seconds,
        amount=targets["amount"] * rng.uniform(1, 4, len(targets)),
    )


def write_run(
    path,
    identified,
    others=None,
    *,
    delay=0.0,
    slip=0,
    seed=1,
    duration=DURATION,
    writer=write_mzml,
    instrument=None,
    **options,
):
    """The spectra, and beside them the search output. `delay` puts the MS/MS scans that many sigmas down the tail."""
    instrument, rng = instrument or Instrument(), np.random.default_rng(seed)
    fragmented = identified.assign(
        time=identified["centre"] + identified["sigma"] * (delay + rng.normal(0, 0.7, len(identified))), slip=slip
    )
    matches = []

    def recorded():
        for number, scan in enumerate(scans(pd.concat([identified, others]), fragmented, duration, instrument, rng), 1):
            if scan.charge:
                matches.append((number, scan.peptide, scan.charge, "P", scan.precursor_mz))
            yield scan

    writer(path, recorded(), instrument.profile, **options)
    ids = path.with_name(f"{path.name}.ids.tsv")
    pd.DataFrame(matches, columns=["spectrum", "peptide", "charge", "proteins", "precursor_mz"]).to_csv(
        ids, sep="\t", index=False
    )
    return path, ids
