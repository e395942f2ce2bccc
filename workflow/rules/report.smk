# The scorecard and the report. They run locally, since only the main process knows how downloads went.


rule study_scorecard:
    input:
        published=lambda wildcards: published_file(wildcards.study),
        findings=lambda wildcards: [source["findings"] for source in finding_sources(wildcards) if not source["reason"]],
    output:
        scorecard="results/{study}/scorecard.tsv",
    log:
        "results/logs/scorecard/{study}.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        sources=finding_sources,
        code=job("summaries:scorecard"),
    script:
        "../../scripts/job.py"


rule scorecard:
    input:
        expand("results/{study}/scorecard.tsv", study=PAPERS),
    output:
        report("results/scorecard.tsv", caption="../report/scorecard.rst", category="scorecard"),
    log:
        "results/logs/scorecard.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    shell:
        "awk 'FNR > 1 || NR == 1' {input:q} /dev/null >{output:q} 2>{log:q}"


rule html_report:
    input:
        scorecard="results/scorecard.tsv",
        exhibits=exhibits,
        abouts=abouts,
        published=[published_file(study) for study in PAPERS],
        templates=sorted(
            str(path) for path in [*PACKAGE.glob("report/templates/*"), *PACKAGE.glob("studies/*/captions/*")]
        ),
    output:
        page="results/report.html",
    log:
        "results/logs/report.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        unavailable=unavailable,
        config=PLAN.config,
        code=job("report:report"),
    script:
        "../../scripts/job.py"
