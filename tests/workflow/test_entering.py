"""Entering a method, as docs/extending.md describes it."""

import re
import subprocess
import sys

import pandas as pd
from helpers import snakemake

from lfqlab.layout import HOME

PAGE = (HOME / "docs/extending.md").read_text()


def enter(project, script):
    arguments = ["benchmark", "--name", "my method", "--command", f"{{python}} '{script}'", "--datasets", "sim_tiny"]
    return subprocess.run([sys.executable, "-m", "lfqlab", *arguments], cwd=project, capture_output=True, text=True)


def test_a_script_enters_in_one_command_and_reruns_nothing_else(project):
    assert snakemake(project, "results/benchmark/ranking.tsv", "--config", "datasets=sim_tiny")[0] == 0
    others = project / "results/benchmark/sim_tiny/scores.tsv"
    before = others.stat().st_mtime
    script = project / "my script.py"
    script.write_text(re.search(r"```py\n(.*?)```", PAGE, re.DOTALL)[1])
    done = enter(project, script.name)
    assert done.returncode == 0, done.stderr
    assert re.search(r"my method is in place \d of 2, on 1 simulated experiment;", done.stdout)
    leaderboard = pd.read_csv(project / "results/benchmark/leaderboard.tsv", sep="\t", index_col="pipeline")
    assert leaderboard["tested"]["my method"] > 40

    method = script.read_text()
    script.write_text("import os\nif not os.path.exists('licence'): raise SystemExit('no licence')\n" + method)
    done = enter(project, script.name)
    assert done.returncode == 2
    assert done.stderr.strip().endswith("sim_tiny: it failed with exit status 1: no licence")
    assert others.stat().st_mtime == before

    (project / "licence").touch()
    assert enter(project, script.name).returncode == 0
