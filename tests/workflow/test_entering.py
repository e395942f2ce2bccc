"""Entering a method, as docs/extending.md describes it."""

import re

import pandas as pd
from helpers import snakemake

from lfqlab.cli import benchmark
from lfqlab.layout import HOME

PAGE = (HOME / "docs/extending.md").read_text()
ENTER = ["benchmark", "--name", "my method", "--command", "{python} 'my script.py'", "--datasets", "sim_tiny"]


def test_a_script_enters_in_one_command_and_reruns_nothing_else(project, lfqlab, refused, monkeypatch):
    monkeypatch.chdir(project)
    # The tutorial's test runs this command with Snakemake in processes of its own.
    monkeypatch.setattr(benchmark, "_snakemake", lambda arguments: snakemake(project, *arguments)[0])
    script = project / "my script.py"
    script.touch()
    assert refused(*ENTER[:3], "--command", repr(script.name)).endswith("put Rscript or python before it")
    script.write_text(re.search(r"```py\n(.*?)```", PAGE, re.DOTALL)[1])
    code, out, err = lfqlab(*ENTER)
    assert code == 0, err
    places = {name: place for place, name in re.findall(r"(?m)^(\d)\t(.*?)\t", out)}
    assert len(places) == 4
    assert f"my method is in place {places['my method']} of {max(places.values())}, on 1 simulated experiment." in out
    assert "Simulated data: sim_tiny." in out
    assert "\tdeveloped_on\t" in out
    leaderboard = pd.read_csv(project / "results/benchmark/leaderboard.tsv", sep="\t", index_col="pipeline")
    assert leaderboard["tested"]["my method"] > 40

    others = project / "results/benchmark/sim_tiny/scores.tsv"
    before = others.stat().st_mtime
    method = script.read_text()
    script.write_text("import os\nif not os.path.exists('licence'): raise SystemExit('no licence')\n" + method)
    assert refused(*ENTER).endswith("sim_tiny: it failed with exit status 1: no licence")
    assert others.stat().st_mtime == before

    (project / "licence").touch()
    assert lfqlab(*ENTER)[0] == 0
