import sys

import numpy as np
import pandas as pd
import pytest
from helpers import third_party

import lfqlab
from lfqlab.readers.spectra import thermo
from lfqlab.readers.spectra.convert import convert
from lfqlab.readers.spectra.scans import open_spectra


def raw(name="small"):
    return third_party("new-formats/thermo_raw", f"ThermoRawFileParser__{name}.RAW")


def scans(path):
    with open_spectra(path) as spectra:
        return {spectrum.name: (spectrum, spectrum.peaks()) for spectrum in spectra}


def test_the_scans_equal_proteowizards_and_those_left_out_are_named(caplog):
    ours, theirs = scans(raw()), scans(third_party("formats/mzml", "tools-galaxyp__small.mzML"))
    assert (len(ours), len(theirs)) == (41, 48)
    assert "7 of its 48 scans are MS1 scans without centroids, and are left out (scan '2', '9'" in caplog.text
    for name, (spectrum, peaks) in ours.items():
        other, other_peaks = theirs[name]
        assert (spectrum.level, spectrum.time) == (other.level, pytest.approx(other.time))
        assert spectrum.centroided  # the survey scans too, which the file marks as profile
        if spectrum.level == 2:
            assert spectrum.precursor_mz == pytest.approx(other.precursor_mz, abs=0.01)
            np.testing.assert_allclose(peaks, other_peaks, rtol=1e-6)
        else:
            assert peaks[0][peaks[1].argmax()] == pytest.approx(other_peaks[0][other_peaks[1].argmax()], abs=0.01)


@pytest.mark.parametrize("name", ["small", "small2"])
def test_the_conversion_reads_as_the_raw_file_does(tmp_path, name):
    convert(raw(name), tmp_path / "run.mzML")
    direct, converted = (lfqlab.read(path).drop(columns="run") for path in (raw(name), tmp_path / "run.mzML"))
    pd.testing.assert_frame_equal(direct, converted)
    assert all(spectrum.centroided for spectrum, _ in scans(tmp_path / "run.mzML").values())


def test_quantify_gives_the_same_from_the_raw_file_and_from_its_conversion(tmp_path):
    fragmented = lfqlab.read(raw("small2")).dropna(subset="charge").head(12)
    matches = fragmented[["spectrum", "charge", "precursor_mz"]].assign(
        peptide=["X" * (7 + number) for number in range(12)], proteins="P1"
    )
    matches.to_csv(tmp_path / "ids.tsv", sep="\t", index=False)
    convert(raw("small2"), tmp_path / "run.mzML")
    direct, converted = (lfqlab.quantify(path, tmp_path / "ids.tsv") for path in (raw("small2"), tmp_path / "run.mzML"))
    assert direct["ion_abundance"].count() >= 3
    pd.testing.assert_series_equal(direct["ion_abundance"], converted["ion_abundance"])


def test_damaged_scans_are_named(tmp_path, caplog):
    whole = raw("small2").read_bytes()
    (tmp_path / "run.raw").write_bytes(whole[:300_000] + b"\xff" * 200_000 + whole[500_000:])
    left_out = 95 - len(lfqlab.read(tmp_path / "run.raw"))
    assert f"{left_out} of its 95 scans cannot be read" in caplog.text


def test_a_file_that_is_cut_short_is_refused(tmp_path, refused):
    (tmp_path / "run.raw").write_bytes(thermo.SIGNATURE + bytes(100))
    assert "not readable as a Thermo RAW file" in refused("read", tmp_path / "run.raw")


def test_without_the_extra_the_remedy_is_named(tmp_path, refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "opentfraw", None)
    (tmp_path / "run.raw").write_bytes(thermo.SIGNATURE + bytes(100))
    assert ".[thermo]" in refused("read", tmp_path / "run.raw")
