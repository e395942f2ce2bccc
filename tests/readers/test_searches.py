import numpy as np
import pytest
from pyteomics import pepxml, tandem
from search_files import write_searches

import lfqlab


@pytest.mark.parametrize("name", ["mzidentml", "mzidentml_padded", "pepxml", "xtandem"])
def test_every_format_gives_the_same_matches(tmp_path, name):
    written, read = write_searches(30, tmp_path), lfqlab.read(tmp_path / name)
    assert (
        read[["peptide", "proteins", "decoy", "charge"]].to_numpy().tolist() == written.iloc[:, :4].to_numpy().tolist()
    )
    np.testing.assert_allclose(read["score"], -np.log10(written["expect"]), atol=1e-9)
    assert set(read["run"]) == {"run"}


def test_pyteomics_reads_those_files_alike(tmp_path):
    peptides = list(write_searches(30, tmp_path)["peptide"])
    with pepxml.read(str(tmp_path / "pepxml")) as queries, tandem.read(str(tmp_path / "xtandem")) as groups:
        assert [query["search_hit"][0]["peptide"] for query in queries] == peptides
        assert [group["protein"][0]["peptide"]["seq"] for group in groups] == peptides
