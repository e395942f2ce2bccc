"""From a job's notes to the terminal and the reports."""

import html
import json
from types import SimpleNamespace

import pandas as pd
from helpers import snakemake

from lfqlab.messages import Note, Setting, Weight
from lfqlab.workflow.closing import note_lines
from lfqlab.workflow.notes import JobNote, JobNotes, errors_of, jobs_behind, lines_by_dataset, read_jobs

PLAN = SimpleNamespace(label=str.upper)
OWN_RULES = """from lfqlab.layout import HOME

include: HOME / "Snakefile"

rule with_notes:
    output: file="results/{dataset}.said"
    log: "results/logs/said/{dataset}.log", notes="results/notes/said/{dataset}.json"
    script: "say.py"

rule without_notes:
    output: file="results/plain.txt"
    script: "say.py"
"""
SAY = """from lfqlab.messages import InputError, inform, transcript, warn
from lfqlab.workflow.job import run

def main(job):
    inform("all is understood")
    warn("this may mislead")
    transcript.debug("a program's chatter")
    if job.wildcards.get("dataset") == "bad":
        raise InputError("it cannot be done", remedy="mend it")
    job.output.file.touch()

run(main, snakemake)
"""


def job(*notes, rule="prepare", dataset="mine", inputs=(), outputs=(), **more):
    notes = [note if isinstance(note, JobNote) else JobNote(Note(None, note)) for note in notes]
    return JobNotes(rule, dataset, list(inputs), list(outputs), notes, **more)


def texts(jobs):
    return [line.text for lines in lines_by_dataset(jobs).values() for line in lines]


def test_a_file_keeps_a_notes_fields_and_an_earlier_runs_file_is_passed_over(tmp_path):
    note = Note("sheet", "labs differ", ["give ", Setting("block", "lab")])
    job(JobNote(note), finished=20).save(tmp_path / "prepare/mine.json")
    job("of an earlier run", finished=10).save(tmp_path / "parse/mine.json")
    assert texts(read_jobs(tmp_path, since=15)) == ["sheet: labs differ; give `block: ['lab']` (in the manifest)"]


def test_a_report_has_the_notes_of_just_the_jobs_and_pipelines_behind_it():
    of_t, of_g = (JobNote(Note(None, f"about {name}"), name, [f"{name}.tsv"]) for name in "tg")
    jobs = [
        job("of a rule that was since renamed", outputs=["parsed"]),
        job("of a file that left the manifest", outputs=["dropped"]),
        job("of the file", outputs=["parsed"]),
        job("of the dataset", inputs=["parsed"], outputs=["prepared"]),
        job(of_t, of_g, inputs=["prepared"], outputs=["t.tsv", "g.tsv"]),
        job("of another report", inputs=["prepared"], outputs=["table2"]),
    ]
    assert texts(jobs_behind(["t.tsv"], jobs)) == ["of the file", "of the dataset", "about t [t]"]


def test_like_notes_take_one_line_and_the_gravest_comes_first():
    understood = JobNote(Note(None, "two conditions", weight=Weight.INFORMATION))
    runs = [job(JobNote(Note(run, "there are no decoys"))) for run in ("a", "b")]
    pipelines = job(*(JobNote(Note(None, "few samples", weight=Weight.NOTICE), name) for name in "uvwxyz"))
    pipelines.notes.append(JobNote(Note(None, "what one of many pipelines chose", weight=Weight.INFORMATION), "u"))
    assert texts([job(understood), pipelines, *runs]) == [
        "a, b: there are no decoys",
        "few samples [u, v, w, x and 2 more]",
        "two conditions",
    ]


def test_of_datasets_that_ran_unasked_the_terminal_gives_only_failures():
    failure = JobNote(Note(None, "it crashed", weight=Weight.FAILURE), "theirs")
    jobs = [job("a run stands out", dataset=name) for name in ("mine", "one", "two")]
    jobs += [job(failure, rule="fit_outside", dataset=name) for name in ("one", "two")]
    jobs += [job("the error", dataset="one", failed=True)] * 2
    assert note_lines(jobs, PLAN, {"mine"}) == [
        "In this run:",
        "  failed: one, two: it crashed [theirs]",
        "There are warnings about 2 other datasets. The end of each report lists them by dataset.",
        "MINE:",
        "  warning: a run stands out",
    ]
    assert list(map(str, errors_of(jobs))) == ["the error"]


def test_a_users_own_rules_with_and_without_a_file_of_notes(project):
    (project / "Snakefile").write_text(OWN_RULES)
    (project / "say.py").write_text(SAY)
    code, log = snakemake(project, "results/plain.txt", "results/bad.said", "--keep-going")
    assert (code, (project / "results/plain.txt").exists()) == (1, True)
    assert log.strip().splitlines()[-4:] == [
        "bad:",
        "  warning: this may mislead",
        "  all is understood",
        "lfqlab: error: bad: it cannot be done; mend it",
    ]
    stored = json.loads((project / "results/notes/said/bad.json").read_text())
    assert [own["note"]["weight"] for own in stored["notes"]] == ["information", "warning", "failure"]
    assert "a program's chatter" in (project / "results/logs/said/bad.log").read_text()


def test_a_readers_note_reaches_the_terminal_and_the_report_until_its_cause_is_gone(project):
    datasets = project / "config/datasets"
    counts = pd.DataFrame({"protein": [f"P{i}é" for i in range(30)], **{run: range(3, 33) for run in "abcd"}})
    counts.to_csv(datasets / "first.txt", sep="\t", index=False, encoding="cp1252")
    counts.to_csv(datasets / "second.txt", sep="\t", index=False)
    (datasets / "lab.tsv").write_text("run\tcondition\na\tX\nb\tX\nc\tY\nd\tY\n")
    for file, is_said in (("first.txt", True), ("second.txt", False)):
        manifest = f"format_version: 1\nprovenance: original\nfiles: [{{path: {file}, measure: count}}]\n"
        (datasets / "lab.yaml").write_text(manifest)
        code, log = snakemake(project, "comparisons", "--config", "datasets=lab")
        assert code == 0, log
        page = html.unescape((project / "results/comparisons/report.html").read_text())
        assert ("Windows-1252" in log.partition("\nlab (original data):\n")[2]) == is_said
        assert ("Windows-1252" in page.partition("Methods: the software")[0]) == is_said
