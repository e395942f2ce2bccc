# The scorecard and the report. They run locally, since only the main process knows which datasets were left out.


rule study_scorecard:
    """One paper's published numbers and findings beside ours, each with a verdict."""
    input:
        published=lambda wildcards: published_file(wildcards.study),
        findings=findings_files,
    output:
        scorecard="results/{study}/scorecard.tsv",
    log:
        "results/logs/study_scorecard/{study}.log",
    wildcard_constraints:
        study="|".join(targets.PAPERS),
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        sources=finding_sources,
        code=code("study_scorecard"),
    script:
        "../../scripts/study_scorecard.py"


rule scorecard:
    """The papers' scorecards, one below another."""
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
    """The report."""
    input:
        scorecard="results/scorecard.tsv",
        exhibits=exhibits(*PLAN.config["studies"]),
        abouts=abouts,
        published=[published_file(study) for study in PAPERS],
        templates=sorted(map(str, [*PACKAGE.glob("report/templates/*"), *HOME.glob("workflow/report/*/*")])),
    output:
        page="results/report.html",
    log:
        "results/logs/html_report.log",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        unavailable=unavailable,
        config=PLAN.config,
        code=code("html_report"),
    script:
        "../../scripts/html_report.py"
