# Any configured pipeline on any dataset: rollup -> fit. `lfqlab compare` calls the same functions in memory.
#
# A built-in pipeline takes less time than starting Python does, so the pipelines share jobs, in three batches: those
# that take whichever measure the data have, those of intensities, and those of counts.


rule rollup:
    """A dataset filtered, rolled up and normalised in each way that the batch needs, for every contrast."""
    input:
        dataset=DATASET,
    output:
        rollups=rollup_files(MODELS.recipes_made_by("any")),
    log:
        "results/logs/rollup/{dataset}.log",
        notes="results/notes/rollup/{dataset}.json",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        recipes=MODELS.recipes_made_by("any"),
        code=code("rollup"),
    script:
        "../../scripts/rollup.py"


use rule rollup as rollup_intensities with:
    output:
        rollups=rollup_files(MODELS.recipes_made_by("ion")),
    log:
        "results/logs/rollup_intensities/{dataset}.log",
        notes="results/notes/rollup_intensities/{dataset}.json",
    params:
        recipes=MODELS.recipes_made_by("ion"),


use rule rollup as rollup_counts with:
    output:
        rollups=rollup_files(MODELS.recipes_made_by("count")),
    log:
        "results/logs/rollup_counts/{dataset}.log",
        notes="results/notes/rollup_counts/{dataset}.json",
    params:
        recipes=MODELS.recipes_made_by("count"),


rule fit:
    """Each of the batch's pipelines' result for every protein and contrast, as `lfqlab compare` gives it."""
    input:
        outline=OUTLINE,
        proteins=PROTEINS,
        rollups=rollups_for(MODELS.batches["any"]),
    output:
        results=pipeline_files("results/models/{dataset}", MODELS.batches["any"], "tsv"),
        abouts=pipeline_files("results/models/{dataset}", MODELS.batches["any"], "json"),
    log:
        "results/logs/fit/{dataset}.log",
        notes="results/notes/fit/{dataset}.json",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        pipelines=MODELS.batches["any"],
        seed=SEED,
        fdr=FDR,
        pairs_alone=False,
        code=code("fit", MODELS.modules(MODELS.batches["any"])),
    script:
        "../../scripts/fit.py"


use rule fit as fit_intensities with:
    input:
        outline=OUTLINE,
        proteins=PROTEINS,
        rollups=rollups_for(MODELS.batches["ion"], measure="ion"),
    output:
        results=pipeline_files("results/models/{dataset}", MODELS.batches["ion"], "tsv"),
        abouts=pipeline_files("results/models/{dataset}", MODELS.batches["ion"], "json"),
    log:
        "results/logs/fit_intensities/{dataset}.log",
        notes="results/notes/fit_intensities/{dataset}.json",
    params:
        pipelines=MODELS.batches["ion"],
        code=code("fit", MODELS.modules(MODELS.batches["ion"])),


use rule fit as fit_counts with:
    input:
        outline=OUTLINE,
        proteins=PROTEINS,
        rollups=rollups_for(MODELS.batches["count"], measure="count"),
    output:
        results=pipeline_files("results/models/{dataset}", MODELS.batches["count"], "tsv"),
        abouts=pipeline_files("results/models/{dataset}", MODELS.batches["count"], "json"),
    log:
        "results/logs/fit_counts/{dataset}.log",
        notes="results/notes/fit_counts/{dataset}.json",
    params:
        pipelines=MODELS.batches["count"],
        code=code("fit", MODELS.modules(MODELS.batches["count"])),


rule fit_outside:
    """The results of one command, or of another package's test. These do their own rollup."""
    input:
        dataset=DATASET,
    output:
        results="results/models/{dataset}/{pipeline}.tsv",
        about="results/models/{dataset}/{pipeline}.json",
    log:
        "results/logs/fit_outside/{dataset}.{pipeline}.log",
        notes="results/notes/fit_outside/{dataset}.{pipeline}.json",
    wildcard_constraints:
        pipeline=MODELS.not_built_in(),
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
        notes="results/notes/comparison/{dataset}.json",
    priority: AFTER_THE_PAPERS
    conda:
        "../../envs/lfqlab.yaml"
    params:
        entry=MODELS.entries[MODELS.of_comparisons],
        seed=SEED,
        fdr=FDR,
        code=code("comparison"),
    script:
        "../../scripts/comparison.py"


rule comparisons:
    """The comparisons of every dataset without truth, and their page."""
    input:
        pages("comparisons"),
