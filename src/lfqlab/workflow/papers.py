"""What the workflow asks about a paper: whether its files agree with its declaration, and where its findings are."""

import re
import traceback
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lfqlab.messages import InputError, Place, Within, choose
from lfqlab.settings.papers import DEFAULT_READING, Paper, Reading, inline, name_is_taken
from lfqlab.studies.contents import read_caption
from lfqlab.studies.needs import NEEDS
from lfqlab.studies.published import place_of, read_published
from lfqlab.workflow.plan import Plan

WILDCARD = re.compile(r"\{(?:[^{}]|\{[^{}]*\})*\}")  # with any constraint, which may have braces of its own


def check_paper(paper: Paper, pipelines: Mapping[str, Any], rule_names: Collection[str]) -> None:
    """Refuse a paper whose claims, captions or scripts do not fit its declaration, before any job runs."""
    scripted = [f"{paper.name}_{name}" for name, analysis in paper.analyses.items() if analysis.script]
    scripted += [f"{paper.name}_{name}_readings" for name, analysis in paper.analyses.items() if analysis.remeasure]
    if any(name in rule_names for name in (paper.name, *scripted)):
        raise name_is_taken(paper.folder)
    _check_analyses(paper, pipelines)
    _check_claims(paper)
    for number, exhibit in enumerate(paper.exhibits):
        if not (caption := paper.caption(exhibit.file)).is_file():
            remedy = f"write one in {caption}, and start it with a title in bold, as in **Table 1.**"
            raise InputError(
                place=paper.key("exhibits", number), problem=f"{exhibit.file} has no caption", remedy=remedy
            )
        read_caption(caption)


def _check_analyses(paper: Paper, pipelines: Mapping[str, Any]) -> None:
    for name, analysis in paper.analyses.items():
        for need in analysis.needs:
            choose(NEEDS, need, "need", paper.key("analyses", name, "needs"))
        if analysis.pipelines and not analysis.remeasure:  # a `script` is its own `remeasure`
            problem, remedy = "the analysis has no script to read them", "give it a `script`, or remove this key"
            raise InputError(place=paper.key("analyses", name, "pipelines"), problem=problem, remedy=remedy)
        for pipeline in analysis.pipelines:
            choose(pipelines, pipeline, "pipeline", paper.key("analyses", name, "pipelines"))
        for key, script in (("script", analysis.script), ("remeasure", analysis.remeasure)):
            if script and not script.is_file():
                problem, remedy = f"there is no file {script}", "give the script's path from the paper's folder"
                raise InputError(place=paper.key("analyses", name, key), problem=problem, remedy=remedy)


def _check_claims(paper: Paper) -> None:
    if not paper.published.is_file():
        remedy = "write the paper's claims there, one in each row; docs/papers.md has the columns"
        raise InputError(place=paper.published, problem="the file is missing", remedy=remedy)
    published = read_published(paper.published)
    for line, analysis in published["analysis"].items():
        choose(paper.analyses, analysis, "analysis", place_of(paper.published, line, "analysis"))
    if paper.published.parent == paper.folder:  # a user's version of another's table may leave claims out
        claims = dict.fromkeys(published["item"][published["kind"] == "finding"])
        for item in paper.headlines or []:
            choose(claims, item, "claim", paper.key("headlines"))


@contextmanager
def mistakes_in(rules: Path, line_maps: Mapping[str, Mapping[int, int]]) -> Iterator[None]:
    """Turn a failure to load a paper's rules into an `InputError` that names the line.

    Snakemake translates a file of rules to Python. `line_maps` has, for each file, the source of each translated line.
    """
    try:
        yield
    except InputError as error:
        raise error.at(rules) from None
    except Exception as error:
        file = str(rules.absolute())
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
        # Snakemake's own parser, unlike Python's, counts the lines of the source.
        is_translated = not isinstance(error, SyntaxError) or error.offset is not None
        line = line_maps.get(file, {}).get(line, line) if line and is_translated else line
        place: Place = Within(rules, f"line {line}") if line else rules
        cause = error.msg if isinstance(error, SyntaxError) else f"{type(error).__name__}: {error}"
        problem = f"the rules cannot be read ({cause.strip().rstrip('.')})"
        raise InputError(place=place, problem=problem, remedy="correct them; docs/papers.md shows a rule") from None


def check_rules_make_everything(paper: Paper, datasets: Mapping[str, list[str]], outputs: Iterable[str]) -> None:
    """Refuse a paper if none of the rules' `outputs` is one of its exhibits, or the findings of one of its analyses."""
    # A module's prefix stands before results/.
    patterns = (output[output.rfind("results/") :] for output in map(str, outputs) if "results/" in output)
    is_made = re.compile("|".join("[^/]+".join(map(re.escape, WILDCARD.split(one))) for one in patterns)).fullmatch
    wanted = [
        (paper.key("exhibits", number), file, analysis)
        for number, exhibit in enumerate(paper.exhibits)
        for file in exhibit.files
        for analysis in exhibit.analyses
    ]
    wanted += [(paper.key("analyses", name), analysis.findings, name) for name, analysis in paper.analyses.items()]
    for place, file, analysis in wanted:
        if not all(is_made(f"results/{paper.name}/{dataset}/{file}") for dataset in datasets.get(analysis, [])):
            raise InputError(
                place=place,
                problem=f"no rule makes results/{paper.name}/{{dataset}}/{file}",
                remedy=f"make it an output of a rule in {paper.rules}, or give the analysis {analysis!r} a `script`",
            )


def readings_of(plan: Plan, study: str) -> dict[str, Reading]:
    return plan.papers[study].readings_in(plan.studies[study])


def changes_for(plan: Plan, study: str, analysis: str) -> dict[str, dict[str, Any]]:
    """Return what each reading changes, of those that bear on an analysis. Refuse them if no script can try them."""
    paper = plan.papers[study]
    readings = readings_of(plan, study).items()
    changes = {name: one.changes for name, one in readings if analysis in paper.analyses_changed_by(one)}
    if changes and not paper.analyses[analysis].remeasure:
        raise InputError(
            place=paper.key("analyses", analysis),
            problem=f"the reading {next(iter(changes))!r} bears on it, and it has no script that could try a reading",
            remedy="give it a `remeasure` script, or list the setting's `analyses` without it",
        )
    return changes


def reading_in_words(plan: Plan, study: str) -> str:
    """Return the sentence that says which reading made a paper's tables and figures."""
    defaults, settings = plan.papers[study].defaults, plan.studies[study]
    changed = [f"{name}: {inline(settings[name])}" for name, value in defaults.items() if settings[name] != value]
    own = f", with {' and '.join(changed)} from the configuration" if changed else ""
    return f"This was made under the {DEFAULT_READING} reading of the paper{own}."


def finding_sources(plan: Plan, study: str) -> list[dict[str, Any]]:
    """Return, for each analysis and dataset of a paper's scorecard, the file of `findings` or the `reason` for none.

    The file `remeasured` has the findings under the readings that are `changed_by`. Simulated data are not measured
    again if the analysis has real data, which are better evidence.
    """
    paper, sources = plan.papers[study], []
    for analysis, names in plan.lists(study).items():
        at_hand, changed_by = plan.listed(study, analysis), list(changes_for(plan, study, analysis))
        best = [name for name in at_hand if plan.manifests[name].provenance != "simulated"] or at_hand
        for name in names:
            if name in plan.faults:  # nothing is known of it, and the report names it with its error
                continue
            manifest = plan.manifests[name]
            if name in plan.selected:
                reason = None if plan.is_available(name) else plan.unavailable[name]
            elif manifest.provenance == "original":
                reason = "the configuration's 'datasets' leaves it out; add it there"
            else:
                continue
            findings = f"results/{study}/{name}/{paper.analyses[analysis].findings}"
            sources.append(
                {
                    "analysis": analysis,
                    "dataset": name,
                    "manifest": manifest.to_content(),
                    "reason": reason,
                    "findings": findings,
                    "changed_by": changed_by,
                    "remeasured": f"results/{study}/{name}/readings/{analysis}.tsv"
                    if changed_by and name in best
                    else None,
                }
            )
    return sources


def reporters(paper: Paper) -> dict[str, str]:
    """Return, for each analysis, the file that must report every claim of it.

    lfqlab's own papers have none, since they pass over what a dataset cannot test, and the reference checks the rest.
    """
    if paper.is_shipped:
        return {}
    return {name: str(analysis.script or paper.rules) for name, analysis in paper.analyses.items()}
