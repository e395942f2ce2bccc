"""The quantifier on simulated runs, whose peaks tail and whose isotopes are real."""

import numpy as np
import pandas as pd
import pytest
from runs import SIGMA, features, neighbours, write_run

import lfqlab
from lfqlab.simulate.lcms import Instrument

TRUE = features(300)
RNG = np.random.default_rng(5)
# A second run in which the amounts are dealt out anew, so that ratios reach a thousandfold either way.
OTHER = TRUE.assign(amount=RNG.permutation(TRUE["amount"]))
CROWD = features(1500, seed=9)


def abundances(path, truth, others=CROWD, **options):
    return (
        lfqlab.quantify(*write_run(path, truth, others, compress=False, **options))
        .set_index("peptide")["ion_abundance"]
        .reindex(truth["peptide"])
        .to_numpy()
    )


@pytest.fixture(scope="module", params=[False, True])
def profile(request):
    return request.param


@pytest.fixture(scope="module")
def first(profile, tmp_path_factory):
    """The run without a hazard."""
    return abundances(tmp_path_factory.mktemp("first") / "a.mzML", TRUE, instrument=Instrument(profile=profile))


@pytest.mark.parametrize(
    "hazard",
    [
        {},
        {"drift": (-25, 35)},
        {"slip": 1},
        {"delay": 4.0},
        {"neighbour": (2, 0.5 * SIGMA)},
        {"neighbour": (1, 0.5 * SIGMA)},
        {"neighbour": (0, 9 * SIGMA)},
        {"neighbour": (0, -8 * SIGMA)},
    ],
    ids=str,
)
def test_ratios_over_three_orders_of_magnitude(tmp_path, profile, first, hazard):
    instrument = Instrument(profile=profile, drift=hazard.get("drift", (0, 0)))
    others = (
        pd.concat([CROWD, neighbours(OTHER, np.random.default_rng(6), *hazard["neighbour"])])
        if "neighbour" in hazard
        else CROWD
    )
    options = {name: hazard[name] for name in ("slip", "delay") if name in hazard}
    second = abundances(tmp_path / "b.mzML", OTHER, others, seed=2, instrument=instrument, **options)
    errors = np.abs(np.log2(second / first) - np.log2(OTHER["amount"] / TRUE["amount"]).to_numpy())
    assert np.isfinite(second).mean() >= 0.95
    assert np.nanmedian(errors) < 0.1
    assert np.nanquantile(errors, 0.9) < 0.35


def test_the_volume_of_centroids_is_the_area_under_the_peak(tmp_path):
    measured = lfqlab.quantify(*write_run(tmp_path / "a.mzML", TRUE)).merge(TRUE, on="peptide")
    assert (measured["ion_abundance"] / measured["amount"]).median() == pytest.approx(1, abs=0.06)
    assert ((measured["rt_apex"] - measured["centre"]) / measured["sigma"]).between(0, 1.3).mean() > 0.98
    assert (measured["rt_sigma"] / measured["sigma"]).between(0.9, 1.7).mean() > 0.98
    assert measured["area"].to_numpy() == pytest.approx(
        np.sqrt(2 * np.pi) * measured["height"] * measured["rt_sigma"], nan_ok=True
    )
