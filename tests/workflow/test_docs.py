"""The steps of the tutorial and of docs/extending.md, as they are written; and the pages against the code."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
from helpers import saved, sheet, snakemake, table

from lfqlab.cli.parser import build_parser
from lfqlab.layout import HOME, PACKAGE
from lfqlab.pipelines.sources import sources
from lfqlab.readers import FORMATS
from lfqlab.stats import TESTS

BLOCKS = dict(re.findall(r"```(\w+)\n(.*?)```", (HOME / "docs/extending.md").read_text(), re.DOTALL))


def python(folder, *arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_adding_a_dataset(tmp_path, lfqlab):
    assert lfqlab("init", tmp_path)[0] == 0
    (tmp_path / "config/datasets/my_data.yaml").write_text(BLOCKS["yaml"])
    (tmp_path / "config/datasets/my_data.tsv").write_text(BLOCKS["csv"])
    (tmp_path / "data").mkdir()
    means = np.full((200, 6), 30.0)
    means[:10, 3:] *= 4
    names = [f"SPIKE{i}" if i < 10 else f"P{i}" for i in range(200)]
    counts = pd.DataFrame(
        np.random.default_rng(0).poisson(means), pd.Index(names, name="protein"), [f"r{i}" for i in range(1, 7)]
    )
    counts.to_csv(tmp_path / "data/counts.tsv", sep="\t")
    program, *arguments = shlex.split(BLOCKS["sh"])
    code, log = snakemake(tmp_path, *arguments)
    assert (program, code) == ("snakemake", 0), log
    leaderboard = pd.read_csv(tmp_path / "results/benchmark/leaderboard.tsv", sep="\t", index_col="pipeline")
    assert leaderboard.loc["combined", ["dataset", "true_positives"]].tolist() == ["my_data", 10]
    assert (
        "Spectral counts, judged on spike-ins.</strong> The recommended pipeline is"
        in (tmp_path / "results/benchmark/report.html").read_text()
    )


def test_adding_a_test(tmp_path):
    stats = shutil.copytree(PACKAGE, tmp_path / "src/lfqlab") / "stats"
    (stats / "mann_whitney.py").write_text(BLOCKS["python"])
    registry = (stats / "__init__.py").read_text()
    (stats / "__init__.py").write_text(registry.replace("TESTS = {\n", "TESTS = {\n" + BLOCKS["text"]))
    arguments = saved(tmp_path, [[1, 2, 3, 7, 8, 9], [1, 2, np.nan, 7, 8, np.nan]], sheet(3, 3))
    options = ["--method", "mann-whitney", "--measure", "ion", "--normalise", "none"]
    results = table(python(tmp_path, "lfqlab", "compare", *arguments, *options, PYTHONPATH=str(tmp_path / "src")))
    assert results["statistic"].tolist() == [4.5, 2]  # positive where the case is higher, even with missing values
    assert results["p_value"].round(3).tolist() == [0.1, 0.333]


def test_the_workflow_as_a_module(tmp_path):
    (tmp_path / "Snakefile").write_text(BLOCKS["snakemake"])
    code, log = snakemake(tmp_path)
    assert code == 0, log
    assert len(pd.read_csv(tmp_path / "results/leitch2012/sim_yeast_control/fdr_counts.tsv", sep="\t")) == 12


def test_links_lead_somewhere():
    for page in [HOME / "README.md", HOME / "CONTRIBUTING.md", *(HOME / "docs").glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            assert not anchor or anchor in anchors_of(target), f"{page.name}: {file}#{anchor}"


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_tutorial(tmp_path):
    # Each rival of the tutorial's method costs a process or two. `test_adding_a_dataset` runs them all.
    (tmp_path / "study/config").mkdir(parents=True)
    (tmp_path / "study/config/config.yaml").write_text("pipelines: {rival: {test: moderated-t}}\n")
    steps = re.findall(r"```sh\n(.*?)```", (HOME / "docs/tutorial.md").read_text(), re.DOTALL)
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-ec", "".join(steps)], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    unpaired, paired = map(int, re.findall(r"(\d+) of \d+ tested proteins are called", done.stderr))
    assert 2 * unpaired < paired < 85
    results = pd.read_csv(tmp_path / "study/paired_results.tsv", sep="\t").query("q_value <= 0.05")
    assert results["description"].str.contains("unchanged").mean() < 0.1
    assert "\tmine\t" in done.stdout

    (for_gene_sets,) = re.findall(r"```python\n(.*?)```", (HOME / "docs/other-tools.md").read_text(), re.DOTALL)
    subprocess.run([sys.executable, "-c", for_gene_sets], cwd=tmp_path / "study", check=True)
    ranked = pd.read_csv(tmp_path / "study/ranked.rnk", sep="\t", names=["gene", "statistic"])
    assert ranked["gene"].is_unique
    assert results.set_index("gene")["description"][ranked["gene"][:10]].str.contains("raised").all()


def test_every_flag_and_format_has_its_place_in_the_manual():
    commands = build_parser()._subparsers._group_actions[0].choices
    flags = {
        flag
        for parser in commands.values()
        for flag in re.findall(r"^  (--[\w-]+)", parser.format_help(), re.MULTILINE)
    }
    page = (HOME / "docs/commands.md").read_text()
    assert [word for word in (*flags, *(f"lfqlab {name}" for name in commands)) if word not in page] == []
    assert {name for name in FORMATS if f"`{name}`" not in (HOME / "docs/formats.md").read_text()} == {"sdrf"}


def test_the_manual_and_the_command_agree_on_what_each_test_was_checked_against():
    rows = re.findall(
        r"^\| (The original program|Another implementation|The paper alone).*?\|(.*)",
        (HOME / "docs/methods.md").read_text(),
        re.MULTILINE,
    )
    said = {name: kind.lower() for kind, names in rows for name in re.findall("`(.*?)`", names)}
    in_the_manual = {name: said[name] for name in TESTS if name in said}
    assert in_the_manual == sources().loc["test", "checked_against"].to_dict()
