# Getting each dataset, and bringing it into one form.


# A failed download is an outcome, not an error: the rules that follow leave the dataset out.
checkpoint download:
    output:
        outcome="results/logs/download/{attempt}.json",
    log:
        "results/logs/download/{attempt}.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        code=job("datasets:download"),
        manifests=lambda wildcards: [
            str(PLAN.manifests[name].path) for name in PLAN.selected if PLAN.needs_download(name)
        ],
    script:
        "../../scripts/job.py"


rule prepare:
    input:
        files=lambda wildcards: dataset_files(wildcards),
        species=species_files,
    output:
        **DATASET,
    log:
        "results/logs/prepare/{dataset}.log",
    priority: 10
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        code=job("datasets:prepare"),
    script:
        "../../scripts/job.py"
