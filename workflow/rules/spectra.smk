# From spectra to species, one job a run.


rule simulate_spectra:
    input:
        files=lambda wildcards: dataset_files(wildcards)[:2],
    output:
        folder=directory("results/runs/{dataset}/simulated"),
    log:
        "results/logs/simulate_spectra/{dataset}.log",
    priority: 20
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=job("spectra:simulate"),
    script:
        "../../scripts/job.py"


rule decoys:
    input:
        files=lambda wildcards: dataset_files(wildcards, "fasta"),
    output:
        database="results/runs/{dataset}/database.fasta",
    log:
        "results/logs/decoys/{dataset}.log",
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        code=job("spectra:decoys"),
    script:
        "../../scripts/job.py"


rule search:
    input:
        files=lambda wildcards: dataset_files(wildcards, "spectra"),
        database="results/runs/{dataset}/database.fasta",
    output:
        matches="results/runs/{dataset}/{run}.{cleavage}.t.xml",
    log:
        "results/logs/search/{dataset}/{run}.{cleavage}.log",
    conda:
        "../../envs/lfqlab.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        run=run_name,
        code=job("spectra:search"),
    script:
        "../../scripts/job.py"


rule quantify:
    input:
        files=lambda wildcards: dataset_files(wildcards, "spectra", "matches"),
        searched=own_searches,
    output:
        species="results/runs/{dataset}/{run}.species.tsv",
        example="results/runs/{dataset}/{run}.example.tsv",
    log:
        "results/logs/quantify/{dataset}/{run}.log",
    priority: 10
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        run=run_name,
        code=job("spectra:quantify"),
    script:
        "../../scripts/job.py"


rule transfer:
    input:
        files=lambda wildcards: dataset_files(wildcards, "spectra"),
        species=lambda wildcards: run_files(wildcards, "species.tsv"),
    output:
        transferred="results/runs/{dataset}/{run}.transferred.tsv",
    log:
        "results/logs/transfer/{dataset}/{run}.log",
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        run=run_name,
        code=job("spectra:transfer"),
    script:
        "../../scripts/job.py"
