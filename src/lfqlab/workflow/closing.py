"""What the terminal says when a run ends: what was left out, the jobs' notes, where the reports are, and the errors."""

import sys
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from lfqlab.datasets.manifest import read_manifest
from lfqlab.datasets.search_settings import search_settings
from lfqlab.messages import InputError, Note, Weight, collecting, counted, in_series
from lfqlab.wording import ERROR_PREFIX, for_the_workflow, gravest_first
from lfqlab.workflow import targets
from lfqlab.workflow.notes import JobNote, JobNotes, Line, errors_of, lines_by_dataset, read_jobs
from lfqlab.workflow.plan import RESULTS, Plan

MARKS = {Weight.FAILURE: "failed: ", Weight.WARNING: "warning: "}
RULES_OF_OUTSIDE_METHODS = ("fit_outside", "cohort_trials_outside")


@contextmanager
def plain_errors(plan: Plan | None = None) -> Iterator[None]:
    """End the run with one line, where Snakemake would show a traceback."""
    try:
        yield
    except InputError as error:
        if plan:
            plan.was_refused = True
        print(_error_line(error.note), file=sys.stderr)
        raise SystemExit(1) from None


class Closing:
    """The summary that is printed when the workflow ends.

    common.smk registers `show` with `atexit`, since Snakemake calls no handler if it has no job to run.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.started = plan, time.time()
        self.jobs: list[JobNotes] = []

    def read_notes(self) -> None:
        self.jobs = read_jobs(since=self.started)

    def show(self) -> None:
        plan = self.plan
        if plan.was_refused:  # its error stays the last line
            return
        # A dataset that has jobs although no report or study chose it was named in a target's path.
        in_a_target = {job.dataset for job in self.jobs if job.dataset} - plan.considered
        lines = [
            *plan.new_checksums(),
            *(planned_searches(plan) if plan.downloads.dry_run else []),
            *plan.downloads.closing_lines(),
            *plan.left_out(),
            *note_lines(self.jobs, plan, {*plan.of_interest(), *in_a_target}),
            *self._reports(),
            *plan.unread_sheets(),
            *plan.faulty_manifests(),
            *map(_error_line, errors_of(self.jobs)),
        ]
        if lines:
            print("", *lines, sep="\n", file=sys.stderr)

    def _reports(self) -> list[str]:
        plan, lines = self.plan, []
        made = {Path(output) for job in self.jobs if not job.failed for output in job.outputs}
        for name, (title, page) in targets.PAGES.items():
            if RESULTS / page in made and (not plan.named or set(targets.datasets_on(plan, name)) & set(plan.named)):
                lines.append(f"{title}: open {RESULTS / page}")
        if lines and plan.named:
            lines.append(
                f"The reports were made for {in_series(plan.named)} alone. Leave out 'datasets' to use every dataset."
            )
        return lines


def planned_searches(plan: Plan) -> list[str]:
    """Return a dry run's lines on how the spectra would be searched, which are best checked before any download."""
    lines = []
    for name in dict.fromkeys(plan.of_interest()):
        manifest = plan.manifests.get(name)
        if manifest and name not in plan.skipped and manifest.needs_engine and not plan.obstacle(name):
            with collecting() as notes:
                summary = search_settings(read_manifest(manifest.path)).summary
            lines += [f"{plan.label(name)}:", f"  {summary}"]
            lines += [f"  {MARKS.get(note.weight, '')}{for_the_workflow(note)}" for note in gravest_first(notes)]
    return lines


def note_lines(jobs: Sequence[JobNotes], plan: Plan, of_interest: Collection[str]) -> list[str]:
    """Word all the notes about the datasets of interest, and of the others only those that the user can act on.

    The datasets of interest are the user's own, and those that were asked for by name.
    """
    lines = []
    others = [job for job in jobs if job.dataset not in of_interest]
    if urgent := lines_by_dataset(map(_with_urgent_notes, others)).get(None):
        lines += _with_heading("In this run", urgent)
    warned = {job.dataset for job in others for own in job.notes if job.dataset and own.note.weight is Weight.WARNING}
    if warned:
        datasets = counted(len(warned), "other dataset" if of_interest else "dataset")
        lines.append(f"There are warnings about {datasets}. The end of each report lists them by dataset.")
    for dataset, own in lines_by_dataset(job for job in jobs if job.dataset in of_interest).items():
        lines += _with_heading(plan.label(str(dataset)), own)
    return lines


def _with_urgent_notes(job: JobNotes) -> JobNotes:
    """Keep a job's failures, and its warnings unless they are about a dataset that the user did not ask about.

    The dataset becomes the notes' place, so that a method that fails on every dataset takes one line.
    """
    is_about_the_data = job.dataset and job.rule not in RULES_OF_OUTSIDE_METHODS
    least_weight = Weight.FAILURE if is_about_the_data else Weight.WARNING
    notes = [
        JobNote(replace(own.note, place=job.dataset or own.note.place), own.pipeline)
        for own in job.without_error()
        if own.note.weight >= least_weight
    ]
    return replace(job, dataset=None, notes=notes, failed=False)


def _with_heading(heading: str, lines: Sequence[Line]) -> list[str]:
    return [f"{heading}:", *(f"  {MARKS.get(line.weight, '')}{line.text}" for line in lines)]


def _error_line(error: Note) -> str:
    return ERROR_PREFIX + for_the_workflow(error)
