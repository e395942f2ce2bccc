# From a dataset's files to its observations: download -> parse -> prepare.


rule download:
    """One file, from the cache, a mirror or its address, checked against its SHA-256."""
    output:
        file="results/downloads/{checksum}/{file}",
    log:
        "results/logs/download/{checksum}.{file}.log",
    conda:
        "../../envs/lfqlab.yaml"
    wildcard_constraints:
        checksum="[0-9a-f]+",
        file="[^/]+",
    localrule: True
    params:
        entry=planned(lambda wildcards: address(wildcards).entry),
        folders=lambda wildcards: address(wildcards).folders,
        datasets=lambda wildcards: address(wildcards).datasets,
    script:
        "../../scripts/download.py"


rule parse:
    """One file of quantities or of search output, as a tidy and unfiltered table."""
    input:
        unpack(parse_inputs),
    output:
        table="results/parsed/{dataset}/{file}.parquet",
    log:
        "results/logs/parse/{dataset}.{file}.log",
    conda:
        "../../envs/lfqlab.yaml"
    wildcard_constraints:
        file="[^/]+",
    resources:
        mem_mb=4000,
    params:
        entry=lambda wildcards: to_parse(wildcards)[1],
        code=code("parse", READERS),
    script:
        "../../scripts/parse.py"


rule prepare:
    """A dataset's observations: filtered, matched to its sheet, with a protein for each, and its truth."""
    input:
        unpack(manifest_and_sheet),
        unpack(prepare_inputs),
    output:
        dataset=DATASET,
    resources:
        mem_mb=4000,
    params:
        entries=lambda wildcards: FILES.of(wildcards.dataset),
    @script prepare
