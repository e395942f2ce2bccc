"""Running a pipeline on one contrast, to a result for every protein."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lfqlab.abundance.indices import INDICES
from lfqlab.abundance.matrix import proteins_of
from lfqlab.abundance.quantities import Quantities
from lfqlab.abundance.ratios import RATIOS
from lfqlab.design.two_groups import Design, design_of
from lfqlab.errors import choose
from lfqlab.pipelines.prepare import Prepared, prepare
from lfqlab.pipelines.settings import Pipeline, keyword_options
from lfqlab.stats.comparison import Comparison, notes, row_means
from lfqlab.stats.models.linear import fit_linear
from lfqlab.stats.models.moderation import moderate
from lfqlab.stats.models.multiple import adjust
from lfqlab.stats.models.refinements import refine
from lfqlab.tables import RESULT_COLUMNS


def run_pipeline(
    quantities: Quantities,
    samples: pd.DataFrame,
    case: str,
    control: str,
    pipeline: Pipeline,
    explain: bool = True,
    prepared: Prepared | None = None,
) -> pd.DataFrame:
    """The results table: one row for each protein of `quantities`, in its order. `explain` completes the notes."""
    design = design_of(samples, case, control, pipeline.demands)
    comparison = prepare(quantities, design, pipeline, prepared)
    tested = _test(comparison, pipeline)
    about = dict(tested.attrs)
    if tested.index.nlevels > 1:
        tested = _by_protein(tested)
    if "q_value" not in tested or pipeline.adjust:
        tested["q_value"] = adjust(tested["p_value"].to_numpy(dtype=float), pipeline.adjust or pipeline.method.adjust)
    if pipeline.ratio:
        tested["log2_fold_change"] = (
            _from_peptide_ratios(quantities, design, pipeline).reindex(tested.index).fillna(tested["log2_fold_change"])
        )
    results = tested.reindex(quantities.proteins.index)
    results.loc[results["p_value"].isna(), results.columns.drop("note")] = np.nan
    if explain:
        results["note"] = _notes(results, quantities, comparison, design, (case, control), pipeline)
    results = results.reset_index()
    used = (
        INDICES[pipeline.index].measures
        if pipeline.index
        else [part.measure for part in (comparison.counts, comparison) if part]
    )
    results.attrs = {"uses": "+".join(used), "test": pipeline.test, "source": "built-in", **about}
    return results[RESULT_COLUMNS + [column for column in results if column not in RESULT_COLUMNS]]


def _test(comparison: Comparison, pipeline: Pipeline) -> pd.DataFrame:
    method, arguments = pipeline.method, pipeline.arguments()
    own = {name: arguments.pop(name) for name in keyword_options(method.function) if name in arguments}
    tested = method.function(comparison, **own)
    if not method.has_errors:
        return tested
    arguments.setdefault("min_fold", method.min_fold)
    return refine(tested, comparison.anchored, **arguments).drop(columns="df")


def _from_peptide_ratios(quantities: Quantities, design: Design, pipeline: Pipeline) -> pd.Series:
    combine = choose(RATIOS, str(pipeline.ratio), "ratio")
    peptides = prepare(quantities, design, replace(pipeline, test="t", measure="ion", level="peptide", index=None))
    fit = fit_linear(peptides.log2, peptides)
    variances = np.nan_to_num(
        moderate(fit.variance, fit.df, row_means(peptides.log2)).variance, nan=1
    ) / fit.information.clip(min=1e-9)
    return combine(*(pd.Series(values, peptides.values.index) for values in (fit.effect, variances)))


def _by_protein(elements: pd.DataFrame) -> pd.DataFrame:
    """Simes' p-value over each protein's tested elements, with their median fold change and statistic."""
    tested = elements.dropna(subset="p_value")
    grouped = tested.groupby(level="protein")
    simes = tested["p_value"] * grouped["p_value"].transform("size") / grouped["p_value"].rank(method="max")
    proteins = grouped[["log2_fold_change", "statistic"]].median()
    proteins["p_value"] = simes.groupby(level="protein").min()
    # The note of the element that decided the p-value, or of any if none was tested.
    reasons = elements.sort_values("p_value", kind="stable")["note"].groupby(level="protein").first()
    return proteins.reindex(reasons.index).assign(note=reasons)


def _notes(
    results: pd.DataFrame,
    quantities: Quantities,
    comparison: Comparison,
    design: Design,
    conditions: tuple[str, str],
    pipeline: Pipeline,
) -> pd.Series:
    used = [
        quantities.matrices[part.measure] for part in (comparison, comparison.counts) if part and not pipeline.index
    ]

    if pipeline.index:
        used = [quantities.indices[pipeline.index]]

    def seen_in(runs: list[str]) -> np.ndarray:
        return np.any([results.index.isin(proteins_of(m)[m[runs].notna().any(axis=1)].unique()) for m in used], axis=0)

    in_control, in_case = map(seen_in, design.groups)
    presence = notes(
        (~in_case & ~in_control, "not observed in either condition"),
        (~in_control, f"seen only in {conditions[0]}"),
        (~in_case, f"seen only in {conditions[1]}"),
    )
    filtered = f"not tested: seen in fewer than {pipeline.min_runs or pipeline.method.min_runs} runs of each condition"
    own = results["note"].fillna(pd.Series(notes((in_case | in_control, filtered)), results.index))
    own = own.mask(results["p_value"].isna() & (own == "") & (in_case | in_control), "not tested: the fit failed")
    if pipeline.index:
        undefined = quantities.indices[pipeline.index].isna().all(axis=1).to_numpy()
        presence = np.where(
            undefined, f"no {pipeline.index}: not observed, or its length or sequence is not known", presence
        )
    return pd.Series(["; ".join(filter(None, parts)) for parts in zip(presence, own, strict=True)], results.index)
