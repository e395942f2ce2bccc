"""Getting a dataset, and bringing it into one form."""

import json
import logging
from pathlib import Path

from lfqlab.benchmark.doubts import doubts_about
from lfqlab.datasets.dataset import save
from lfqlab.datasets.locate import try_downloads
from lfqlab.datasets.manifest import read_manifest
from lfqlab.design.understood import unused
from lfqlab.experiment.from_manifest import assemble
from lfqlab.messages.errors import CHECK_PREFIX
from lfqlab.messages.log import collected
from lfqlab.tables.files import write_text
from lfqlab.workflow.flags import with_manifests_keys
from lfqlab.workflow.job import Job

log = logging.getLogger(__name__)


def download(job: Job) -> None:
    manifests = [read_manifest(Path(path)) for path in job.params["manifests"]]
    write_text(json.dumps({manifest.name: try_downloads(manifest) for manifest in manifests}), job.outputs["outcome"])


def prepare(job: Job) -> None:
    manifest = read_manifest(job.input("files"))
    with collected() as messages:
        dataset = assemble(manifest, job.inputs["species"])
    naming_runs = {entry.get("run_names") for entry in manifest.files()}
    idle = unused(dataset.analysable.drop(columns=list(naming_runs - {None, "run"}), errors="ignore"))
    dataset.about["messages"] = list(map(with_manifests_keys, filter(None, [*messages, idle])))
    doubts = [f"{dataset.label}: {with_manifests_keys(doubt)}" for doubt in doubts_about(dataset)]
    for doubt in doubts:
        log.warning("%s%s", CHECK_PREFIX, doubt)
    dataset.about["doubts"] = doubts
    save(dataset, job.outputs["about"].parent)
