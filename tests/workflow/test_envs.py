"""The conda environments repeat pyproject.toml's dependencies, and must not fall behind them."""

import tomllib
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NEEDED = {f"python{PROJECT['requires-python']}"} | {
    requirement for requirement in PROJECT["dependencies"] if not requirement.startswith("snakemake")
}


def environment(name):
    return yaml.safe_load((ROOT / f"envs/{name}.yaml").read_text())


def packages(name):
    """Spelled as pip spells them."""
    entries = [entry for entry in environment(name)["dependencies"] if isinstance(entry, str)]
    return {entry.replace(" ", "").replace("matplotlib-base", "matplotlib") for entry in entries}


def test_the_main_environment_holds_the_dependencies_and_needs_only_conda_forge():
    assert packages("lfqlab") == NEEDED | {"pip"}
    assert environment("lfqlab")["channels"] == ["conda-forge"]


def test_the_other_environments_keep_the_same_bounds():
    assert packages("peers") >= NEEDED
    assert {package.split("=")[0] for package in packages("xtandem") - NEEDED} == {"xtandem"}


@pytest.mark.parametrize("name", ["peers", "xtandem"])
def test_every_environment_links_the_library_alike(name):
    assert (ROOT / f"envs/{name}.post-deploy.sh").read_text() == (ROOT / "envs/lfqlab.post-deploy.sh").read_text()
