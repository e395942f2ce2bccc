"""`lfqlab init` and `lfqlab run`: the installed workflow, in a folder of the user's."""

import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from lfqlab.layout import HOME
from lfqlab.messages.errors import InputError
from lfqlab.tables.files import write_text

SNAKEFILE = """# This folder's analysis uses the installed lfqlab workflow. Add rules of your own below.

from lfqlab.layout import HOME


include: HOME / "Snakefile"


rule everything:
    default_target: True
    input:
        rules.all.input,
"""
EXAMPLE = """# Copy this file to my_data.yaml, and put a sample sheet, my_data.tsv, beside it.
format_version: 1
provenance: original
files:
  - path: ../../data/evidence.txt  # from this folder
contrasts: [[treated, control]]
"""
CORE_FLAGS = ("-c", "--cores", "-j", "--jobs", "--profile", "--executor")


def init(folder: Path) -> None:
    files = {"Snakefile": SNAKEFILE, "config/datasets/my_data.yaml.example": EXAMPLE}
    for name in ("config/config.yaml", "profiles/default/config.yaml", "profiles/slurm/config.yaml"):
        files[name] = (HOME / name).read_text(encoding="utf-8")
    write_new(folder, files)
    print(f"Edit {folder / 'config/config.yaml'}, then run `snakemake --cores 2` in {folder}.", file=sys.stderr)


def write_new(folder: Path, files: Mapping[str, str]) -> None:
    if existing := [name for name in files if (folder / name).exists()]:
        raise InputError(f"{folder / existing[0]} already exists, and is left as it is; choose a new folder")
    for name, text in files.items():
        write_text(text, folder / name)


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    own = Path("Snakefile")
    snakefile = own if own.is_file() and b"lfqlab" in own.read_bytes() else HOME / "Snakefile"
    cores = [] if any(argument.startswith(CORE_FLAGS) for argument in arguments) else ["--cores", "all"]
    return [sys.executable, "-m", "snakemake", *cores, "--snakefile", str(snakefile), *arguments]


def run(arguments: Sequence[str]) -> None:
    os.execv(sys.executable, snakemake_command(arguments))
