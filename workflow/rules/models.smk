# Any configured pipeline on any dataset: rollup -> fit. `lfqlab compare` calls the same functions in memory.


rule rollup:
    """A dataset filtered, rolled up and normalised in one way, for every contrast. Pipelines share it."""
    input:
        dataset=DATASET,
    output:
        rollup=rollup_in("results/rollup/{dataset}/{recipe}"),
    log:
        "results/logs/rollup/{dataset}.{recipe}.log",
    wildcard_constraints:
        recipe="[^/]+",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        recipe=with_plain_errors(lambda wildcards: MODELS.recipe(wildcards.recipe)._asdict()),
        code=code("rollup"),
    script:
        "../../scripts/rollup.py"


rule fit:
    """One pipeline's result for every protein and contrast, as `lfqlab compare` gives it."""
    input:
        outline=OUTLINE,
        proteins=PROTEINS,
        rollups=pipeline_rollups,
    output:
        results="results/models/{dataset}/{pipeline}.tsv",
        about="results/models/{dataset}/{pipeline}.json",
    log:
        "results/logs/fit/{dataset}.{pipeline}.log",
    wildcard_constraints:
        pipeline=MODELS.pattern(outside=False),
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        name=pipeline_name,
        entry=pipeline_entry,
        seed=SEED,
        pairs_alone=False,
        code=lambda wildcards: code("fit", MODELS.modules([pipeline_name(wildcards)])),
    script:
        "../../scripts/fit.py"


rule fit_outside:
    """The same for a command, or for another package's test. These do their own rollup."""
    input:
        dataset=DATASET,
    output:
        results="results/models/{dataset}/{pipeline}.tsv",
        about="results/models/{dataset}/{pipeline}.json",
    log:
        "results/logs/fit_outside/{dataset}.{pipeline}.log",
    wildcard_constraints:
        pipeline=MODELS.pattern(outside=True),
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/peers.yaml"
    resources:
        runtime=120,
    params:
        name=pipeline_name,
        entry=pipeline_entry,
        seed=SEED,
        scripts=lambda wildcards: entrants.scripts_of(pipeline_entry(wildcards)),
        code=code("fit_outside"),
    script:
        "../../scripts/fit_outside.py"


rule comparison:
    """A dataset's own contrasts by the pipeline of `studies.comparisons`, with figures of its runs' quality."""
    input:
        dataset=DATASET,
        results=f"results/models/{{dataset}}/{entrants.slug(MODELS.of_comparisons)}.tsv",
        about=f"results/models/{{dataset}}/{entrants.slug(MODELS.of_comparisons)}.json",
    output:
        results="results/comparisons/{dataset}/results.tsv",
        summary=exhibit("results/comparisons/{dataset}/summary.tsv"),
        volcano=figure("results/comparisons/{dataset}/volcano.png"),
        p_values=figure("results/comparisons/{dataset}/p_values.png"),
        missing_values=figure("results/comparisons/{dataset}/missing_values.png"),
        run_correlations=figure("results/comparisons/{dataset}/run_correlations.png"),
    log:
        "results/logs/comparison/{dataset}.log",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        entry=MODELS.entries[MODELS.of_comparisons],
        fdr=FDR,
        code=code("comparison"),
    script:
        "../../scripts/comparison.py"


rule comparisons:
    """The comparisons of every dataset without truth, and their page."""
    input:
        pages("comparisons"),
