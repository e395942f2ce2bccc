import os
import signal
import subprocess
import sys
import time

from helpers import snakemake

from lfqlab.layout import HOME

TARGETS = ["results/milac2012/sim_tiny/table3.tsv", "results/benchmark/leaderboard.tsv"]
# Python loads this in every job. It stops the job that is writing Table 3 once half of the file is on disk.
STALL = """
import os, pathlib, time
replace = pathlib.Path.replace
def stalling(self, target):
    if target.name == "table3.tsv":
        os.truncate(self, self.stat().st_size // 2)
        pathlib.Path("stalled").write_text(str(os.getpid()))
        time.sleep(120)
    return replace(self, target)
pathlib.Path.replace = stalling
"""


def tables(project):
    paths = (path for path in (project / "results").rglob("[!.]*.tsv") if path.stem not in ("timings", "seconds"))
    return {path.relative_to(project): path.read_bytes() for path in paths}


def test_a_job_killed_in_mid_write_resumes_to_the_tables_of_an_undisturbed_run_on_one_core(project, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(STALL)
    command = [sys.executable, "-m", "snakemake", "--snakefile", HOME / "Snakefile", *TARGETS, "--cores", "2"]
    with subprocess.Popen(
        command, cwd=project, env=os.environ | {"PYTHONPATH": str(tmp_path)}, stderr=subprocess.DEVNULL
    ) as run:
        while not ((project / "stalled").exists() and (project / "stalled").read_text()):
            assert run.poll() is None
            time.sleep(0.1)
        os.kill(int((project / "stalled").read_text()), signal.SIGKILL)
    assert run.returncode != 0
    assert [(project / target).exists() for target in TARGETS] == [False, True]  # the other jobs went on
    assert snakemake(project, *TARGETS)[0] == 0
    resumed = tables(project)

    (project / "results").rename(project / "disturbed")
    assert snakemake(project, *TARGETS)[0] == 0
    assert tables(project) == resumed


def test_an_output_folder_that_cannot_be_written(project):
    (project / "results").write_text("a file is in the way")
    code, log = snakemake(project)
    assert code != 0
    assert "results: not a folder that can be written" in log.strip().splitlines()[-1]
