# lfqlab: rerun the papers that compare label-free proteomics methods. Settings are in config/config.yaml.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/spectra.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/milac2012.smk"
include: "workflow/rules/leitch2012.smk"
include: "workflow/rules/plpe.smk"
include: "workflow/rules/wu2013.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/report.smk"


rule all:
    """Everything."""
    default_target: True
    input:
        "results/report.html",
        "results/scorecard.tsv",
        abouts,
        study_files(*PLAN.config["studies"]),
