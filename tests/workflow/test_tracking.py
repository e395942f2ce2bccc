"""What an edit reruns. The workflow runs once, from a copy of the checkout that the test may edit."""

import json
import re
import shutil
from contextlib import contextmanager

from helpers import snakemake

from lfqlab.layout import HOME, PACKAGE
from lfqlab.workflow.code import files_used

CONFIG = """always: []
datasets: [sim_tiny]
pipelines: {t: {test: t, measure: ion}, qspec: {test: qspec}, quasi: {test: quasi-poisson}}
studies:
  milac2012: {more_permutations: 10, analyses: {spike_in: [sim_tiny], interference: [sim_tiny]}}
  leitch2012: {null_splits: 1, analyses: {disease: [sim_tiny]}}
  wu2013: {analyses: {tests: [sim_tiny]}}
"""
# Python loads this in every process. Snakemake's notes what each digest covers, and a job's what it imported.
WITNESS = """
import atexit, json, os, sys
def note(name, content):
    with open(os.path.join(os.path.dirname(__file__), name), "w") as file:
        json.dump(content, file)
if "snakemake" in sys.orig_argv:
    from lfqlab.workflow import code
    digest = code.digest
    def noting(*arguments):
        note(digest(*arguments) + ".covers", list(map(str, code.files_used(*arguments))))
        return digest(*arguments)
    code.digest = noting
else:
    @atexit.register
    def imported():
        job = getattr(sys.modules["__main__"], "snakemake", None)
        files = [module.__file__ for name, module in sys.modules.items() if name.partition(".")[0] == "lfqlab"]
        if job:
            note(f"{os.getpid()}.job", [job.rule, job.params.code, files])
"""


@contextmanager
def edited(path):
    text = path.read_text()
    path.write_text(text + "EDITED = True\n")
    yield
    path.write_text(text)


def test_an_edit_reruns_what_uses_it_and_no_more(project, tmp_path):
    home, witness = tmp_path / "checkout", tmp_path / "witness"
    for folder in ("src", "workflow", "scripts", "config", "envs", "profiles"):
        shutil.copytree(HOME / folder, home / folder)
    shutil.copy(HOME / "Snakefile", home)
    witness.mkdir()
    (witness / "sitecustomize.py").write_text(WITNESS)
    (project / "config/config.yaml").write_text(CONFIG)

    def run(*arguments):
        code, log = snakemake(
            project, "--snakefile", home / "Snakefile", *arguments, PYTHONPATH=f"{home}/src:{witness}"
        )
        assert code == 0, log
        return log

    def planned(*targets):
        return {rule: int(jobs) for rule, jobs in re.findall(r"(?m)^(\w+) +(\d+)$", run(*targets, "--dry-run"))}

    run()
    jobs = [json.loads(path.read_text()) for path in witness.glob("*.job")]
    assert {"prepare", "rollup", "fit", "score", "wu2013_fit", "html_report"} <= {rule for rule, _, _ in jobs}
    for rule, digest, files in jobs:
        assert set(files) <= set(json.loads((witness / f"{digest}.covers").read_text())), rule
    assert [rule for rule, _, _ in jobs].count("rollup") == 2  # the two count models share one

    with edited(home / "src/lfqlab/stats/qspec.py"):
        jobs = planned()
    assert (jobs["fit"], jobs["leitch2012_fit"], jobs["wu2013_fit"]) == (1, 1, 1)
    assert {"score", "leitch2012_top_five"} <= set(jobs)
    assert not [rule for rule in jobs if re.search("prepare|rollup|milac", rule)]

    with edited(home / "src/lfqlab/figures/style.py"):
        jobs = planned()
    assert "leitch2012_figures" in jobs
    assert not [rule for rule in jobs if re.search("prepare|rollup|fit|score|splits|section5", rule)]

    (project / "results/datasets/sim_tiny/observations.parquet").unlink()
    assert planned("results/benchmark/sim_tiny/scores.tsv", "--forcerun", "score")["prepare"] == 1


def test_every_way_of_importing_is_followed(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import lfqlab.stats.lpe\ndef later():\n    from lfqlab.abundance import (\n        propca,\n    )\n"
    )
    used = files_used(script, ["lfqlab.stats.plgem"])
    wanted = ("stats/lpe.py", "stats/__init__.py", "stats/comparison.py", "abundance/propca.py", "stats/plgem.py")
    assert {PACKAGE / name for name in wanted} <= used
    assert PACKAGE / "stats/qspec.py" not in used
