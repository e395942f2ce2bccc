import pytest

from lfqlab.layout import HOME

TINY = """format_version: 1
provenance: simulated
stands_for: cptac6_raw
simulate: {model: spike-in, seed: 1, background_proteins: 60, spiked_proteins: 10}
truth: {spikes: [{proteins: ^SIM_SPIKE, amounts: {QC2: 0, E: 20}}]}
"""
CONFIG = """always: []
studies: {milac2012: {analyses: {interference: [sim_tiny, cptac6]}}}
pipelines: {mine: {test: t}}
"""


@pytest.fixture
def project(tmp_path):
    """A folder whose only datasets at hand are `sim_tiny` and what a test adds."""
    folder = tmp_path / "my project"
    datasets = folder / "config" / "datasets"
    datasets.mkdir(parents=True)
    for twin in (HOME / "config" / "datasets").glob("*.yaml"):
        # Every shipped dataset gives way to one that has no address, so that no test can download or wait for it.
        sheet = twin.with_suffix(".tsv")
        (datasets / sheet.name).write_text(sheet.read_text() if sheet.exists() else "run\tcondition\na\tA\nb\tB\n")
        (datasets / twin.name).write_text("format_version: 1\nprovenance: stand-in\nfiles: [{name: absent.tsv}]\n")
    (datasets / "sim_tiny.yaml").write_text(TINY)
    runs = "".join(f"{condition}{i}\t{condition}\n" for condition in ("QC2", "E") for i in range(5))
    (datasets / "sim_tiny.tsv").write_text("run\tcondition\n" + runs)
    (folder / "config" / "config.yaml").write_text(CONFIG)
    return folder
