"""From spectra to species, one job a run. The first of each job's `files` is the dataset's manifest."""

import pandas as pd

from lfqlab.datasets.locate import fetch
from lfqlab.datasets.manifest import read_manifest
from lfqlab.experiment.from_spectra import quantify_run, transfer_run
from lfqlab.experiment.simulated import simulate_spectra
from lfqlab.identify import xtandem
from lfqlab.identify.decoys import with_decoys
from lfqlab.readers.fasta import read_fasta
from lfqlab.tables.files import write_text
from lfqlab.workflow.job import Job


def simulate(job: Job) -> None:
    simulate_spectra(read_manifest(job.input("files")), job.outputs["folder"])


def decoys(job: Job) -> None:
    manifest = read_manifest(job.input("files"))
    targets = pd.concat([read_fasta(fetch(manifest, entry)) for entry in manifest.files("fasta")], ignore_index=True)
    write_text(with_decoys(targets), job.outputs["database"])


def search(job: Job) -> None:
    manifest = read_manifest(job.input("files"))
    spectra, settings = fetch(manifest, manifest.spectra[job.params["run"]]), manifest.content.get("search", {})
    xtandem.search(
        spectra, job.input("database"), job.outputs["matches"], settings, job.params["cleavage"], job.threads
    )


def quantify(job: Job) -> None:
    job.write(quantify_run(read_manifest(job.input("files")), job.params["run"], job.inputs["searched"]))


def transfer(job: Job) -> None:
    job.write(
        {"transferred": transfer_run(read_manifest(job.input("files")), job.params["run"], job.inputs["species"])}
    )
