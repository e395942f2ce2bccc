# lfqlab: rerun the papers that compare label-free proteomics methods. Settings are in config/config.yaml.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/spectra.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        "results/scorecard.tsv",
        abouts,
        lambda wildcards: [path for study in PLAN.studies for path in files_of(study)],
