"""A paragraph for the methods section of a paper, written from the record of what each stage did.

The settings only ask for something, and the data can overrule them: Storey's method gives way to Benjamini and
Hochberg's if there are few p-values. So a sentence here reads the `Steps` of a result, or the record of the reading.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

from lfqlab import __version__
from lfqlab.design.contrasts import JOINT, UNDIRECTED
from lfqlab.design.sample_sheet import ONE_CONDITION, quote_headers
from lfqlab.identify.fdr import UNJUDGED_MATCHES
from lfqlab.messages import Note, counted, in_series, listing
from lfqlab.pipelines.compare import Analysis
from lfqlab.pipelines.results import Steps
from lfqlab.pipelines.sources import with_citation
from lfqlab.readers.left_out import reasons_in
from lfqlab.tables.columns import MEASURE_NAMES

MOST_NAMED = 20  # conditions, contrasts or reference proteins
INTENSITIES = {
    "raw": "its raw intensities were used",
    "lfq": "its LFQ intensities, which its program had normalised, were used",
    "normalised": "its intensities were used as its program had normalised them",
}
LOGARITHMS = {"log2": "to base 2", "log10": "to base 10", "ln": "to base e"}
NORMALISATIONS = {
    "total": "normalised by each run's total",
    "median": "normalised by each run's median",
    "median-ratio": "normalised by each run's median ratio to the mean of the runs",
    "unchanged": "normalised on the largest set of values that keep their proportions",
    "none": "not normalised",
}
LEVELS = {"species": "peptide ion", "peptide": "peptide", "protein": "protein"}
EVIDENCE = {  # by the measures that a test of both used
    "ion": "intensities and missing values",
    "count": "spectral counts",
    "count+ion": "intensities, missing values and spectral counts",
}
IN_SENTENCES = ("min_fold", "null")  # the options that get a sentence of their own

Describe = Callable[[Steps, Analysis], Iterator[str]]


def methods_paragraph(analysis: Analysis, file_name: str, notes: Sequence[Note]) -> str:
    steps = {name: result.steps for name, result in analysis.results.items() if result.steps}
    directed, first = {name: steps[name] for name in steps if name not in UNDIRECTED}, next(iter(steps.values()))
    sentences = [
        *_reading(analysis, file_name, notes),
        *_samples(first, analysis),
        *_for_each_contrast(_values, steps, analysis),
        *_test(first, analysis),
        *_for_each_contrast(_model, directed, analysis),
        *_for_each_contrast(_estimate, directed, analysis),
        *(_undirected(name, steps[name], analysis) for name in steps if name in UNDIRECTED),
        *_for_each_contrast(_adjustment, steps, analysis),
        f"proteins with a q-value of at most {analysis.fdr:g} were called",
    ]
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences)


def _for_each_contrast(describe: Describe, by_contrast: Mapping[str, Steps], analysis: Analysis) -> Iterator[str]:
    """Yield each sentence once. One that is not true of every contrast names those of which it is."""
    true_of: dict[str, list[str]] = {}
    for name, steps in by_contrast.items():
        for sentence in describe(steps, analysis):
            true_of.setdefault(sentence, []).append(name)
    for sentence, names in true_of.items():
        yield sentence if len(names) == len(by_contrast) else f"for {listing(names, MOST_NAMED)}, {sentence}"


def _reading(analysis: Analysis, file_name: str, notes: Sequence[Note]) -> Iterator[str]:
    asked, read, pipeline = analysis.reading, analysis.as_parsed, analysis.pipeline
    part = f"the table {asked.r_object!r} of {file_name}" if asked.r_object else file_name
    yield f"the data in {part} were analysed with lfqlab {__version__}, with the random seed {pipeline.seed}"
    if read.format != "table":
        yield f"the file was read in the format {read.format}"
    if read.named_columns:
        named = [f"{theirs!r} as {ours}" for ours, theirs in read.named_columns.items()]
        yield f"its columns were taken to be {in_series(named)}"
    if "ion" in analysis.first.measures:
        if read.intensity:
            yield INTENSITIES[read.intensity]
        if read.scale in LOGARITHMS:
            yield f"its intensities were read as logarithms {LOGARITHMS[read.scale]}"
        if "transferred" in read.columns:
            yield f"any intensities from matching between runs were {'kept' if pipeline.transferred else 'left out'}"
    yield from _filters(analysis, notes)
    if rule := pipeline.shared_rule or ("protein" not in read.columns and "peptide" in read.columns and "razor"):
        yield f"shared peptides were assigned by the rule {with_citation('shared', rule)}"


def _filters(analysis: Analysis, notes: Sequence[Note]) -> Iterator[str]:
    asked = analysis.reading
    if any(note.topic == UNJUDGED_MATCHES for note in notes):
        yield "identifications without decoys, q-values or probabilities were all accepted"
    elif analysis.as_parsed.is_matches:
        yield f"peptide-spectrum matches were accepted at an FDR of {asked.id_fdr:g}"
    if asked.protein_fdr:
        yield f"proteins were accepted at a picked target-decoy FDR of {asked.protein_fdr:g} (Savitski et al. 2015)"
    if asked.decoy_tag:
        yield f"names with {asked.decoy_tag!r} were taken as decoys"
    if reasons := reasons_in(notes):
        yield f"rows were left out if they were {', or '.join(reasons)}"
    if asked.keep_contaminants:
        yield "contaminants were kept"


def _samples(steps: Steps, analysis: Analysis) -> Iterator[str]:
    sizes = analysis.runs.groupby("condition", sort=False)["sample"].nunique()
    if list(sizes.index) == [ONE_CONDITION]:
        yield f"there were {sizes.sum()} samples"
    elif len(sizes) > MOST_NAMED:
        yield f"there were {sizes.sum()} samples in {len(sizes)} conditions"
    else:
        named = [f"{name} ({counted(size, 'sample')})" for name, size in sizes.items()]
        yield f"the conditions were {in_series(named)}"
    if analysis.sheet.fractions_summed:
        yield "the fractions of each sample were added up"
    if merged_by := steps.design.merged_by:
        yield f"runs with the same {quote_headers(merged_by)} were merged into one sample"


def _values(steps: Steps, analysis: Analysis) -> Iterator[str]:
    """Describe the filter, the normalisation, the rollup and the imputation of each measure that was tested."""
    measured_by = analysis.values.elements.index.names[-1]
    main = steps.recipes[0]
    if main.abundance_index:
        yield f"abundance was measured by the index {with_citation('index', main.abundance_index)}"
    if main.min_runs > 1:
        yield (
            f"a {LEVELS[str(measured_by)]} was kept if it was detected in at least {main.min_runs} runs of one "
            "condition, or in all the runs of a smaller one"
        )
    for recipe in steps.recipes:
        values = "the values" if recipe.abundance_index else f"the {MEASURE_NAMES[recipe.measure]}s"
        if recipe.references:
            named = listing(recipe.references, MOST_NAMED)
            yield f"{values} were normalised on those of the reference proteins {named} that were detected"
        elif recipe.normalisation in NORMALISATIONS:
            yield f"{values} were {NORMALISATIONS[recipe.normalisation]}"
        else:
            yield f"{values} were normalised by the method {with_citation('normalisation', recipe.normalisation)}"
    if main.level != measured_by:
        yield f"{LEVELS[str(measured_by)]}s were rolled up to {main.level}s by {with_citation('rollup', main.rollup)}"
    if analysis.pipeline.impute not in (None, "none"):
        yield f"missing values were imputed by the rule {with_citation('imputation', analysis.pipeline.impute)}"
    elif main.measure == "ion":
        yield "no values were imputed before the test"


def _test(steps: Steps, analysis: Analysis) -> Iterator[str]:
    pipeline, result = analysis.pipeline, analysis.first
    options = [f"{name}={value}" for name, value in pipeline.all_options().items() if name not in IN_SENTENCES]
    with_options = f", with {in_series(options)}" if options else ""
    yield f"proteins were tested by the method {with_citation('test', pipeline.test)}{with_options}"
    level = steps.recipes[0].level
    if pipeline.method.both_measures:
        evidence = "values" if pipeline.index else EVIDENCE[result.uses]
        yield f"it joins each protein's {evidence} into one level for each sample, which a moderated t-test compares"
    elif level != "protein" and pipeline.method.combines_elements:
        yield f"it joins the evidence of each protein's {LEVELS[level]}s"
    elif level != "protein":
        yield f"each {LEVELS[level]} was tested, and a protein's p-values were joined by Simes' method (Simes 1986)"
    if pipeline.method.remark:
        yield pipeline.method.remark
    if result.min_fold > 1:
        yield (
            f"the test was for a change of more than {result.min_fold:g}-fold in either direction "
            "(TREAT; McCarthy and Smyth 2009)"
        )


def _model(steps: Steps, analysis: Analysis) -> Iterator[str]:
    design, sheet = steps.design, analysis.sheet
    if design.slope:
        within = ", within the conditions" if len(design.conditions) > 1 else ""
        yield f"the slope of {design.slope.column!r} was tested{within}, as the log2 change for each unit"
        if analysis.first.min_fold > 1:
            yield f"the least fold change applied to the change over the whole range of {design.slope.column!r}"
    elif analysis.runs["condition"].nunique() > 2:
        is_whole = len(design.runs) == len(analysis.runs)
        yield "all the conditions were analysed together" if is_whole else "each pair of conditions was analysed alone"
    terms = []
    for term in (term for term in design.terms if not (design.slope and term.column == design.slope.column)):
        kind = "the covariate" if term.column in sheet.covariate_columns else "blocks by"
        if term.column in sheet.pair_columns:
            kind = "a random effect of" if steps.is_between_subjects else "pairs by"
        terms.append(f"{kind} {term.column!r}")
    if terms:
        yield f"the test allowed for {in_series(terms)}"
    if not (analysis.pipeline.blocks or analysis.pipeline.method.paired):
        yield "any blocks or pairs in the sample sheet were ignored"


def _estimate(steps: Steps, analysis: Analysis) -> Iterator[str]:
    if steps.has_background:
        yield "each change was judged against a background of unchanged proteins, which was fitted to the data"
    if ratio := analysis.pipeline.ratio:
        yield (
            f"the fold changes, but not the p-values, come from the peptides' ratios by the rule "
            f"{with_citation('ratio', ratio)}, for the proteins that have such ratios"
        )


def _undirected(name: str, steps: Steps, analysis: Analysis) -> str:
    parts = "the contrasts" if name == JOINT else "all pairs of conditions"
    by_simes = f"joining the p-values of {parts} by Simes' method (Simes 1986)"
    how = by_simes if steps.is_by_simes else analysis.pipeline.method.omnibus_name
    return f"the contrast {name!r} was tested by {how}"


def _adjustment(steps: Steps, analysis: Analysis) -> Iterator[str]:
    if not steps.adjustment:
        yield "the q-values are the method's own"
        return
    within = " within each contrast" if len(analysis.results) > 1 else ""
    yield f"the p-values were adjusted{within} by the method {with_citation('adjustment', steps.adjustment)}"
