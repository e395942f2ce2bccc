"""Getting a dataset, and bringing it into one form."""

import json
from pathlib import Path

from lfqlab.datasets.dataset import save
from lfqlab.datasets.locate import try_downloads
from lfqlab.datasets.manifest import read_manifest
from lfqlab.experiment.from_manifest import assemble
from lfqlab.messages import collected
from lfqlab.output import write_text
from lfqlab.project.job import Job


def download(job: Job) -> None:
    manifests = [read_manifest(Path(path)) for path in job.params["manifests"]]
    write_text(json.dumps({manifest.name: try_downloads(manifest) for manifest in manifests}), job.outputs["outcome"])


def prepare(job: Job) -> None:
    with collected() as messages:
        dataset = assemble(read_manifest(job.input("files")), job.inputs["species"])
    dataset.about["messages"] = messages
    save(dataset, job.outputs["about"].parent)
