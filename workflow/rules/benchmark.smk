# The leaderboard. One job runs all pipelines on a dataset, since most take less time than a job does to start.


rule benchmark:
    input:
        lambda wildcards: files_of("benchmark"),


rule benchmark_dataset:
    input:
        DATASET,
    output:
        **outputs(
            "benchmark",
            "score",
            """scores.tsv curves.tsv nulls.tsv seconds.tsv reasons.tsv""",
            scored=False,
        ),
    log:
        "results/logs/benchmark_dataset/{dataset}.log",
    priority: 5
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=PLAN.settings("benchmark") | {"pipelines": PLAN.built_in},
        code=code("benchmark_dataset"),
    script:
        "../../scripts/benchmark_dataset.py"


rule benchmark_truth:
    input:
        DATASET,
    output:
        **outputs("benchmark", "truth", "observed_against_expected.png truth_check.tsv", scored=False),
    log:
        "results/logs/benchmark_truth/{dataset}.log",
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings={},
        code=code("benchmark_truth"),
    script:
        "../../scripts/benchmark_truth.py"


# An outside method has jobs of its own, so that entering it reruns nothing else.
rule benchmark_outside:
    input:
        DATASET,
    output:
        **{name: OUTSIDE.format(dataset="{dataset}", entrant="{entrant}", name=name) for name in OUTSIDE_PARTS},
    log:
        "results/logs/benchmark_outside/{dataset}.{entrant}.log",
    conda:
        "../../envs/peers.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        settings=lambda wildcards: PLAN.outside_settings(wildcards.entrant),
        code=code("benchmark_outside"),
    script:
        "../../scripts/benchmark_outside.py"


rule benchmark_summary:
    input:
        parts=benchmark_parts,
        stored=sorted(str(path) for path in (HOME / "results" / "reference" / "peers").glob("*.tsv")),
    output:
        **outputs(
            "benchmark",
            "summary",
            """power_and_fdp.png ranking.tsv by_kind.tsv head_to_head.tsv
            nominal_against_realised.png true_positives_against_fdp.png
            leaderboard.tsv calibration.tsv left_out.tsv timings.tsv""",
            folder="",
            scored=False,
        ),
    log:
        "results/logs/benchmark_summary.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        settings=PLAN.summary_settings(),
        code=code("benchmark_summary"),
    script:
        "../../scripts/benchmark_summary.py"
