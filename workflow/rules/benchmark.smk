# The leaderboard: fit -> score -> summary.


rule benchmark:
    """The leaderboard, with its figures and its page."""
    input:
        pages("benchmark"),


rule score:
    """Every built-in pipeline's results on a dataset, against its truth."""
    input:
        dataset=DATASET,
        results=scored_fits("tsv"),
        abouts=scored_fits("json"),
    output:
        scores="results/benchmark/{dataset}/scores.tsv",
        curves="results/benchmark/{dataset}/curves.tsv",
        seconds="results/benchmark/{dataset}/seconds.tsv",
        reasons="results/benchmark/{dataset}/reasons.tsv",
        errors="results/benchmark/{dataset}/errors.tsv",
        calls="results/benchmark/{dataset}/calls.tsv",
    log:
        "results/logs/score/{dataset}.log",
        notes="results/notes/score/{dataset}.json",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        why_not=lambda wildcards: MODELS.scored_on(wildcards.dataset),
        controls=True,
        seed=SEED,
        fdr=FDR,
        code=code("score"),
    script:
        "../../scripts/score.py"


use rule score as score_outside with:
    input:
        dataset=DATASET,
        results=["results/models/{dataset}/{pipeline}.tsv"],
        abouts=["results/models/{dataset}/{pipeline}.json"],
    output:
        scores="results/benchmark/{dataset}/outside/{pipeline}/scores.tsv",
        curves="results/benchmark/{dataset}/outside/{pipeline}/curves.tsv",
        seconds="results/benchmark/{dataset}/outside/{pipeline}/seconds.tsv",
        reasons="results/benchmark/{dataset}/outside/{pipeline}/reasons.tsv",
        errors="results/benchmark/{dataset}/outside/{pipeline}/errors.tsv",
        calls="results/benchmark/{dataset}/outside/{pipeline}/calls.tsv",
    log:
        "results/logs/score_outside/{dataset}.{pipeline}.log",
        notes="results/notes/score_outside/{dataset}.{pipeline}.json",
    params:
        why_not=lambda wildcards: {pipeline_name(wildcards): None},
        controls=False,


# Where a manifest asks for one model of all its runs, the leaderboard still tests each pair on its own runs.
use rule fit as fit_pairs with:
    input:
        outline=OUTLINE,
        proteins=PROTEINS,
        rollups=rollups_for(MODELS.built_in),
    output:
        results=pipeline_files("results/benchmark/{dataset}/pairs", MODELS.built_in, "tsv"),
        abouts=pipeline_files("results/benchmark/{dataset}/pairs", MODELS.built_in, "json"),
    log:
        "results/logs/fit_pairs/{dataset}.log",
        notes="results/notes/fit_pairs/{dataset}.json",
    params:
        pipelines=MODELS.built_in,
        pairs_alone=True,
        code=code("fit", MODELS.modules(MODELS.built_in)),


rule benchmark_null_splits:
    """Every built-in pipeline, refitted on splits of one condition's runs, between which nothing differs."""
    input:
        dataset=DATASET,
    output:
        nulls="results/benchmark/{dataset}/nulls.tsv",
    log:
        "results/logs/benchmark_null_splits/{dataset}.log",
        notes="results/notes/benchmark_null_splits/{dataset}.json",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        pipelines=MODELS.built_in,
        settings=PLAN.settings("benchmark", "null_splits", "seed", "fdr"),
        code=with_plain_errors(lambda wildcards: code("benchmark/null_splits", MODELS.modules(MODELS.built_in))),
    script:
        "../../scripts/benchmark/null_splits.py"


rule benchmark_truth:
    """A dataset's stated truth beside its observed ratios, so that a wrong truth shows."""
    input:
        dataset=DATASET,
    output:
        check=exhibit("results/benchmark/{dataset}/truth_check.tsv"),
        figure=figure("results/benchmark/{dataset}/observed_against_expected.png"),
    log:
        "results/logs/benchmark_truth/{dataset}.log",
        notes="results/notes/benchmark_truth/{dataset}.json",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        code=code("benchmark/truth"),
    script:
        "../../scripts/benchmark/truth.py"


rule benchmark_summary:
    """The scores of all datasets, with the published programs' stored ones, and the rankings."""
    input:
        parts=benchmark_parts,
        stored=stored_scores(*targets.SCORE_PARTS),
        cohorts="results/benchmark/cohorts.tsv",
        levels="results/benchmark/cohort_levels.tsv",
    output:
        leaderboard=exhibit("results/benchmark/leaderboard.tsv"),
        ranking=exhibit("results/benchmark/ranking.tsv"),
        what_to_use=exhibit("results/benchmark/what_to_use.tsv"),
        by_kind=exhibit("results/benchmark/by_kind.tsv"),
        by_dataset=exhibit("results/benchmark/by_dataset.tsv"),
        errors=exhibit("results/benchmark/errors.tsv"),
        calibration=exhibit("results/benchmark/calibration.tsv"),
        left_out=exhibit("results/benchmark/left_out.tsv"),
        head_to_head="results/benchmark/head_to_head.tsv",
        timings="results/benchmark/timings.tsv",
        mean_curves="results/benchmark/mean_curves.tsv",
    log:
        "results/logs/benchmark_summary.log",
        notes="results/notes/benchmark_summary.json",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        settings=MODELS.summary_settings(),
        inputs=marks(stored_scores(*targets.SCORE_PARTS)),
        code=code("benchmark/summary"),
    script:
        "../../scripts/benchmark/summary.py"


rule benchmark_figures:
    """What each pipeline finds, and how much of that is false."""
    input:
        by_dataset="results/benchmark/by_dataset.tsv",
        ranking="results/benchmark/ranking.tsv",
        mean_curves="results/benchmark/mean_curves.tsv",
        cohorts="results/benchmark/cohorts.tsv",
        levels="results/benchmark/cohort_levels.tsv",
    output:
        side_by_side=figure("results/benchmark/spike_ins_and_cohorts.png"),
        power=figure("results/benchmark/power_and_fdp.png"),
        nominal=figure("results/benchmark/nominal_against_realised.png"),
        found=figure("results/benchmark/true_positives_against_fdp.png"),
    log:
        "results/logs/benchmark_figures.log",
        notes="results/notes/benchmark_figures.json",
    localrule: True
    conda:
        "../../envs/lfqlab.yaml"
    params:
        fdr=FDR,
        code=code("benchmark/figures"),
    script:
        "../../scripts/benchmark/figures.py"


rule benchmark_protein_probabilities:
    """Stated protein probabilities beside the share that is present, on a simulated search. It runs when asked for."""
    output:
        table="results/benchmark/protein_probabilities.tsv",
    log:
        "results/logs/benchmark_protein_probabilities.log",
        notes="results/notes/benchmark_protein_probabilities.json",
    conda:
        "../../envs/lfqlab.yaml"
    params:
        code=code("benchmark/protein_probabilities"),
    script:
        "../../scripts/benchmark/protein_probabilities.py"
