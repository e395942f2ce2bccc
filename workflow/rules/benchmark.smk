# The two parts of the leaderboard that are not an analysis of one dataset.


# An outside method has jobs of its own, so that entering it reruns nothing else.
rule benchmark_outside:
    input:
        dataset=DATASET["about"],
    output:
        **outputs(all_studies()["benchmark"], OUTSIDE_FILES, "{dataset}/outside/{entrant}/"),
    log:
        "results/logs/benchmark_outside/{dataset}.{entrant}.log",
    conda:
        "../../envs/peers.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        code=job("analysis:analyse"),
        analysis=code("lfqlab.studies.benchmark.outside:analyse"),
        settings=lambda wildcards: ENTRIES.settings(wildcards.entrant),
    script:
        "../../scripts/job.py"


rule benchmark_summary:
    input:
        parts=benchmark_parts,
        stored=sorted(str(path) for path in (HOME / "results" / "reference" / "peers").glob("*.tsv")),
    output:
        **outputs(all_studies()["benchmark"], named_files(all_studies()["benchmark"].summary), folder=""),
    log:
        "results/logs/benchmark_summary.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        code=job("summaries:summarise"),
        analysis=code("lfqlab.studies.benchmark.summary:summarise"),
        settings=ENTRIES.summary_settings(),
    script:
        "../../scripts/job.py"
