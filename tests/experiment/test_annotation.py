"""A truth that needs a second file, and the manifest's keys for awkward tables."""

import pytest
from chain import assemble

from lfqlab.datasets.manifest import read_manifest

FILES = {
    "toy.tsv": "run\tcondition\na\tlow\nb\thigh\n",
    "peptides.txt": "Sequence\tProteins\tIntensity a\tIntensity b\n"
    "AK\tE1\t10\t12\nCK\tH1\t10\t10\nDK\tE1;H1\t20\t21\nEK\tH2\t9\t9\n",
    "headers.fasta": ">sp|E1|ONE_ECOLI\n>sp|H1|ONE_HUMAN\n>sp|H2|TWO_HUMAN\n",
    "groups.txt": "Only identified by site\tProtein IDs\n+\tH2;H3\n\tH1\n",
    "toy.yaml": """format_version: 1
provenance: original
files:
  - {path: peptides.txt, scale: log2}
  - {path: headers.fasta, role: annotation}
  - {path: groups.txt, role: annotation}
truth:
  leave_out_mixed: true
  spikes: [{description: _ECOLI, amounts: {low: 1, high: 4}}]
""",
}


def test_annotations_give_the_truth_and_the_marks(tmp_path, caplog):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    dataset = assemble(read_manifest(tmp_path / "toy.yaml"))
    assert dataset.true_ratios("high", "low").to_dict() == {"E1": 2, "H1": 0}
    assert sorted(dataset.observations["ion_abundance"]) == pytest.approx([1024, 1024, 1024, 4096])
    assert "differ in their true amounts" in caplog.text
    assert "only by a modified site" in caplog.text
