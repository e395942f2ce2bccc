"""One feature's data beside its fit, for Figure 1."""

import numpy as np
import pandas as pd

from lfqlab.features import model
from lfqlab.features.extract import PROFILE_OFFSETS, Windows
from lfqlab.features.fitting import PeakWidth, find_peaks, set_up
from lfqlab.features.quantify import Quantifier
from lfqlab.tables.columns import Floats

COLUMNS = ["species", "time", "isotope", "mz", "observed", "fitted", "identified"]
PAPERS_CHOICE = "GGALDFADFK"
SHOWN_SIGMAS = 6


def example_feature(quantifier: Quantifier | None, species: pd.DataFrame, matches: pd.DataFrame) -> pd.DataFrame:
    """One row a point of the chosen species' window."""
    fitted = species[species["fit_status"] == "ok"]
    if quantifier is None or fitted.empty:
        return pd.DataFrame(columns=COLUMNS)
    target = _best_example(fitted).rename(columns={"rt_apex": "time"})
    chosen = target.iloc[0]
    _, windows = next(quantifier.windows(target))
    surface = _fitted_surface(windows, chosen["mz"] * chosen["charge"], quantifier.width)

    own = (matches["modified_peptide"] == chosen["modified_peptide"]) & (matches["charge"] == chosen["charge"])
    identifying_scans = quantifier.run.nearest_scan(matches["retention_time"][own].dropna().to_numpy())
    scan, isotope, offset = (index.ravel() for index in np.indices(surface.shape))
    from_centre = 0 if quantifier.run.centroided else windows.rho[0] * PROFILE_OFFSETS[offset]
    table = pd.DataFrame(
        {
            "species": f"{chosen['modified_peptide']}+{chosen['charge']:g}",
            "time": windows.time[0, scan],
            "isotope": isotope,
            "mz": windows.centres[0, isotope] + from_centre,
            "observed": windows.signal[0].ravel(),
            "fitted": surface.ravel(),
            "identified": np.isin(windows.time[0, scan], quantifier.run.times[identifying_scans]),
        }
    )
    return table[np.abs(table["time"] - chosen["time"]) <= SHOWN_SIGMAS * chosen["rt_sigma"]]


def _best_example(fitted: pd.DataFrame) -> pd.DataFrame:
    """The paper's peptide if it fits here, and else the one with most spectra among the better half of the fits."""
    is_papers = fitted["peptide"] == PAPERS_CHOICE
    fits_well = fitted["fit_quality"] >= fitted["fit_quality"].median()
    merits = fitted.assign(is_papers=is_papers, fits_well=fits_well)
    return merits.nlargest(1, ["is_papers", "fits_well", "spectral_count", "ion_abundance"])


def _fitted_surface(windows: Windows, mass: float, width: PeakWidth) -> Floats:
    """Scans by isotopes by offsets, for a window of one species."""
    masses = np.array([mass])
    setup = set_up(windows, masses, width, *find_peaks(windows, masses, width))
    parameters, _ = model.fit(setup.problem, setup.start)
    _, _, isotopes, offsets = windows.signal.shape
    in_time, in_mz = model.factors(parameters, setup.problem.time, isotopes, offsets > 1)
    return setup.scale[0] * in_time[0, 0, :, None, None] * in_mz[0, 0]
