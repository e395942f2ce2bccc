# The plan of the run, and the functions that the rules share.

import atexit
import json
import os
import sys
import time
from pathlib import Path

from lfqlab.datasets.manifest import NAME_PATTERN
from lfqlab.messages.errors import CHECK_PREFIX, ERROR_PREFIX
from lfqlab.layout import HOME, PACKAGE
from lfqlab.workflow import worker
from lfqlab.workflow.closing import job_lines, plain_errors
from lfqlab.workflow.fingerprint import code
from lfqlab.workflow.interpreter import make_safe_for_shell
from lfqlab.workflow.plan import Plan
from lfqlab.studies import all_studies, named_files
from lfqlab.studies.benchmark.entries import Entries

STARTED = time.time()
with plain_errors():
    make_safe_for_shell()
    DEPLOYMENT = {method.name for method in workflow.deployment_settings.deployment_method}
    PLAN = Plan(config, conda="CONDA" in DEPLOYMENT)
    ENTRIES = Entries(PLAN.config)
config.update(PLAN.config)

PAPERS = [study.name for study in PLAN.studies if study.is_paper]
ATTEMPT = f"{STARTED:.0f}-{os.getpid()}"  # in the name of a download's outcome, so that each run tries anew
DATASET_FILES = ("about.json", "observations.parquet", "samples.tsv", "truth.tsv", "sequences.parquet")
DATASET = {Path(name).stem: f"results/datasets/{{dataset}}/{name}" for name in DATASET_FILES}
OUTSIDE_FILES = named_files(("scores.tsv", "curves.tsv", "seconds.tsv", "reasons.tsv"))
CLOSING = []

os.environ.setdefault("LFQLAB_PACKAGE", str(PACKAGE))  # envs/lfqlab.post-deploy.sh links it into the environment


wildcard_constraints:
    dataset=NAME_PATTERN,
    study="[a-z0-9]+",
    run="[0-9]+_[A-Za-z0-9_-]+",
    cleavage="full|semi",
    entrant="[a-z0-9_-]+",


onstart:
    if workflow.local_exec:
        # The limit on jobs a second protects a cluster's queue. Locally, its timers only keep the scheduler busy.
        workflow.scheduler.job_rate_limiter = None
        if not DEPLOYMENT:
            worker.start()


onsuccess:
    CLOSING.append(job_lines(Path("results/logs"), STARTED, CHECK_PREFIX))
    if (page := Path("results/report.html")).exists() and page.stat().st_mtime > STARTED:
        CLOSING.append("Open results/report.html for the findings.")


onerror:
    CLOSING.append(job_lines(Path("results/logs"), STARTED, ERROR_PREFIX))


@atexit.register
def close():
    # Snakemake calls neither handler when there is nothing to do, and the summary is due then too.
    if lines := list(filter(None, [PLAN.summary(), *CLOSING])):
        print("", *lines, sep="\n", file=sys.stderr)


def job(function):
    return code(f"lfqlab.workflow.jobs.{function}")


def outputs(study, files, folder="{dataset}/"):
    """A rule's outputs by name. Those with a caption go in Snakemake's report too."""
    declared = {}
    for key, name in files.items():
        path, caption = f"results/{study.name}/{folder}{name}", study.caption(name)
        if is_shown(study, name):
            about = {"category": study.name, "subcategory": folder[:-1] or None, "labels": {"file": name}}
            declared[key] = report(path, caption=str(caption), **about)
        else:
            declared[key] = path if "." in name else directory(path)
    return declared


def is_shown(study, file):
    return not file.endswith(".pdf") and study.caption(file).exists()


def is_available(name):
    """Known at once, unless a download has to be tried. The reason for a no is kept for the summary."""
    reason = PLAN.obstacle(name)
    if PLAN.needs_download(name):
        reason = json.loads(Path(checkpoints.download.get(attempt=ATTEMPT).output[0]).read_bytes())[name]
    if reason:
        PLAN.unavailable[name] = reason
        if PLAN.required(name):
            with plain_errors():
                PLAN.insist(name, reason)
    return not reason


def dataset_files(wildcards, *roles):
    with plain_errors():
        PLAN.manifest(wildcards.dataset)
        PLAN.insist(wildcards.dataset, PLAN.obstacle(wildcards.dataset))
    return PLAN.local_files(wildcards.dataset, *roles, run=run_name(wildcards))


def run_name(wildcards):
    return PLAN.manifests[wildcards.dataset].slugs.get(wildcards.get("run"))


def run_files(wildcards, ending):
    return [f"results/runs/{wildcards.dataset}/{slug}.{ending}" for slug in PLAN.manifests[wildcards.dataset].slugs]


def species_files(wildcards):
    transfers = PLAN.manifests[wildcards.dataset].content.get("quantify", {}).get("transfer", False)
    return run_files(wildcards, "species.tsv") + run_files(wildcards, "transferred.tsv") * transfers


def own_searches(wildcards):
    manifest = PLAN.manifests[wildcards.dataset]
    needed = [cleavage for cleavage in manifest.cleavages if not manifest.brought(run_name(wildcards), cleavage)]
    return [f"results/runs/{wildcards.dataset}/{wildcards.run}.{cleavage}.t.xml" for cleavage in needed]


def example_feature(analysis):
    """For an analysis of spectra, the first run's example of a fitted feature."""
    return lambda wildcards: run_files(wildcards, "example.tsv")[:1] if "spectra" in analysis.needs else []


def analysis_settings(study, analysis):
    return lambda wildcards: PLAN.settings(study, analysis, wildcards.dataset)


def analysis_files(study, analysis):
    """On the datasets that can be had."""
    names = filter(is_available, PLAN.datasets_of(study, analysis))
    return [f"results/{study.name}/{name}/{file}" for name in names for file in study.files(analysis).values()]


def files_of(study):
    """Every table and figure of a study."""
    whole = ["scorecard.tsv"] if study.is_paper else named_files(study.summary).values()
    by_dataset = [path for analysis in study.analyses for path in analysis_files(study, analysis)]
    return [f"results/{study.name}/{file}" for file in whole] + by_dataset


def target_files(study):
    return lambda wildcards: files_of(study)


def benchmark_parts(wildcards):
    study = all_studies()["benchmark"]
    scoring = study.analyses[0]
    outside = [
        f"results/benchmark/{name}/outside/{entrant}/{file}"
        for name in filter(is_available, PLAN.datasets_of(study, scoring))
        for entrant in ENTRIES.on(PLAN.manifests[name])
        for file in OUTSIDE_FILES.values()
    ]
    return analysis_files(study, scoring) + outside


def finding_sources(wildcards):
    study, sources = all_studies()[wildcards.study], []
    for key, names in PLAN.lists(study).items():
        analysis = next(analysis for analysis in study.analyses if key in analysis.keys)
        for name in names:
            about = PLAN.manifests[name].content | {"name": name}
            if name in PLAN.selected:
                reason = None if is_available(name) else PLAN.unavailable[name]
            elif about["provenance"] == "original":
                reason = "the configuration's 'datasets' leaves it out; add it there"
            else:
                continue
            path = f"results/{study.name}/{name}/{study.findings_file(analysis)}"
            sources.append({"analysis": key, "about": about, "reason": reason, "findings": path})
    return sources


def published_file(study):
    own = Path("config") / "published" / f"{study}.tsv"
    return str(own if own.exists() else HOME / own)


def exhibits(wildcards):
    return [path for study in PLAN.studies for path in files_of(study) if is_shown(study, path)]


def unavailable(wildcards):
    return {name: PLAN.unavailable[name] for name in PLAN.selected if not is_available(name)}


def abouts(wildcards):
    return [DATASET["about"].format(dataset=name) for name in PLAN.selected if is_available(name)]
