# The plan of the run, and the functions that the rules share.

import atexit
import json
import os
import sys
import time
from pathlib import Path

from lfqlab.datasets.manifest import NAME_PATTERN
from lfqlab.layout import HOME, PACKAGE
from lfqlab.project.closing import job_errors, plain_errors
from lfqlab.project.fingerprint import fingerprint
from lfqlab.project.interpreter import make_safe_for_shell
from lfqlab.project.plan import Plan

STARTED = time.time()
with plain_errors():
    make_safe_for_shell()
    PLAN = Plan(config, conda=any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method))
config.update(PLAN.config)

STUDIES = list(PLAN.config["studies"])
PAPERS = [study for study in STUDIES if study not in ("benchmark", "comparisons")]
ATTEMPT = f"{STARTED:.0f}-{os.getpid()}"  # in the name of a download's outcome, so that each run tries anew
DATASET_FILES = ("about.json", "observations.parquet", "samples.tsv", "truth.tsv", "sequences.parquet")
DATASET = [f"results/datasets/{{dataset}}/{name}" for name in DATASET_FILES]
OUTSIDE = "results/benchmark/{dataset}/outside/{entrant}/{name}.tsv"
OUTSIDE_PARTS = ("scores", "curves", "seconds", "reasons")
OUTPUTS = {}  # by study and analysis, as the rules declare them
CLOSING = []

os.environ.setdefault("LFQLAB_PACKAGE", str(PACKAGE))  # envs/lfqlab.post-deploy.sh links it into the environment


wildcard_constraints:
    dataset=NAME_PATTERN,
    study="[a-z0-9]+",
    run="[0-9]+_[A-Za-z0-9_-]+",
    cleavage="full|semi",
    entrant="[a-z0-9_-]+",


onsuccess:
    if (page := Path("results/report.html")).exists() and page.stat().st_mtime > STARTED:
        CLOSING.append("Open results/report.html for the findings.")


onerror:
    CLOSING.append(job_errors(Path("results/logs"), STARTED))


@atexit.register
def close():
    # Snakemake calls neither handler when there is nothing to do, and the summary is due then too.
    if lines := list(filter(None, [PLAN.summary(), *CLOSING])):
        print("", *lines, sep="\n", file=sys.stderr)


def code(script):
    return fingerprint(HOME / "scripts" / f"{script}.py")


def outputs(study, analyses, names, folder="{dataset}/", scored=True):
    """A rule's outputs by name: a PDF beside each PNG, and the findings. Those with a caption go in the reports."""
    declared = {}
    for name in names.split():
        stem, path = Path(name).stem, f"results/{study}/{folder}{name}"
        caption = HOME / "workflow" / "report" / study / f"{stem}.rst"
        shown = report(
            path, caption=str(caption), category=study, subcategory=folder[:-1] or None, labels={"file": name}
        )
        declared[stem] = shown if caption.exists() else path if "." in name else directory(path)
        if name.endswith(".png"):
            declared[f"{stem}_pdf"] = path.removesuffix("png") + "pdf"
    if scored:
        declared["findings"] = f"results/{study}/{folder}findings_{analyses.replace(' ', '_or_')}.tsv"
    OUTPUTS.update({(study, analysis): declared for analysis in analyses.split()})
    return declared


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


def files_of(study):
    """Every table and figure of a study, on the datasets that can be had."""
    pairs = [(analysis, name) for analysis, name in PLAN.analyses(study) if is_available(name)]
    patterns = [(str(path), name) for analysis, name in pairs for path in OUTPUTS[study, analysis].values()]
    whole = [f"results/{study}/scorecard.tsv"] if study in PAPERS else OUTPUTS.get((study, "summary"), {}).values()
    return [*map(str, whole), *(path.format(dataset=name) for path, name in patterns)]


def benchmark_parts(wildcards):
    scored = [name for analysis, name in PLAN.analyses("benchmark") if analysis == "score" and is_available(name)]
    parts = [str(path).format(dataset=name) for name in scored for path in OUTPUTS["benchmark", "score"].values()]
    entered = [(name, entrant) for name in scored for entrant in PLAN.entrants_on(name)]
    return parts + [
        OUTSIDE.format(dataset=name, entrant=entrant, name=part) for name, entrant in entered for part in OUTSIDE_PARTS
    ]


def finding_sources(wildcards):
    sources = []
    for analysis, names in PLAN.config["studies"][wildcards.study]["analyses"].items():
        for name in names:
            about = PLAN.manifests[name].content | {"name": name}
            if name in PLAN.selected:
                reason = None if is_available(name) else PLAN.unavailable[name]
            elif about["provenance"] == "original":
                reason = "the configuration's 'datasets' leaves it out; add it there"
            else:
                continue
            path = OUTPUTS[wildcards.study, analysis]["findings"].format(dataset=name)
            sources.append({"analysis": analysis, "about": about, "reason": reason, "findings": path})
    return sources


def published_file(study):
    own = Path("config") / "published" / f"{study}.tsv"
    return str(own if own.exists() else HOME / own)


def exhibits(wildcards):
    paths = [Path(path) for study in STUDIES for path in files_of(study)]
    captions = HOME / "workflow" / "report"
    return [
        str(path)
        for path in paths
        if path.suffix != ".pdf" and (captions / path.parts[1] / f"{path.stem}.rst").exists()
    ]


def unavailable(wildcards):
    return {name: PLAN.unavailable[name] for name in PLAN.selected if not is_available(name)}


def abouts(wildcards):
    return [DATASET[0].format(dataset=name) for name in PLAN.selected if is_available(name)]
