"""The commands' arguments and help."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

from lfqlab import __version__
from lfqlab.messages.errors import InputError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if flag := re.fullmatch(r"argument (--\S+): expected one argument", message):
            message += f" (write {flag[1]}=VALUE if it starts with a dash)"
        raise InputError(f"{message}; see `{self.prog} --help`")


class _JustOne(argparse.Action):
    """A second, different value would silently replace the first."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if getattr(namespace, self.dest) not in (None, value):
            parser.error(f"{flag} is given twice; give it once, or use compare's --contrast for each comparison")
        setattr(namespace, self.dest, value)


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def _whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


def _command(commands: Any, name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
    epilog = "\n".join(["examples:", *(f"  lfqlab {name} {example}".rstrip() for example in examples)])
    layout = argparse.RawDescriptionHelpFormatter
    return commands.add_parser(name, help=summary, description=summary, epilog=epilog, formatter_class=layout)


def _pairs(parser: argparse.ArgumentParser, flag: str, metavar: str, text: str, dest: str) -> None:
    parser.add_argument(
        flag, dest=dest, type=_assignment, action="append", default=[], metavar=metavar, help=f"{text}; repeatable"
    )


def _input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", type=Path, metavar="INPUT", help="a table, search output, or a program's output folder"
    )
    parser.add_argument(
        "--measure", choices=["count", "ion"], help="the measure to use; what a plain matrix's numbers are"
    )
    _pairs(
        parser,
        "--columns",
        "OURS=THEIRS",
        "map a column, as protein=Accession or 'ion_abundance=Area {run}'",
        "columns",
    )
    parser.add_argument("--intensity", choices=["raw", "lfq"], help="where the program gives both (default: raw)")
    parser.add_argument("--scale", choices=["linear", "log2"], help="the scale of the intensities")
    _format(parser)
    _output(parser)


def _format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", metavar="NAME", help="read it as this format, whatever it looks like")


def _output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="F", help="write .tsv, .csv, .xlsx or .parquet, not standard output"
    )


def _sheet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--samples", type=Path, required=True, metavar="SHEET", help="a table with a row for each run, or SDRF"
    )
    parser.add_argument("--run", metavar="COLUMN", help="the sheet's column of runs (default: found by name or value)")
    conditions = "the sheet's column of conditions (default: found by name or value); several are joined with _"
    _repeatable(parser, "--condition", "condition", "COLUMN", conditions)
    parser.add_argument(
        "--fdr", type=float, default=0.05, metavar="Q", help="the FDR at which calls are counted (default: 0.05)"
    )
    parser.add_argument("--seed", type=_whole, default=0, metavar="N", help="for anything drawn at random (default: 0)")


def _repeatable(parser: argparse.ArgumentParser, flag: str, dest: str, metavar: str, text: str) -> None:
    parser.add_argument(flag, dest=dest, action="append", metavar=metavar, help=f"{text}; repeatable")


def _questions(parser: argparse.ArgumentParser) -> None:
    case = "compare this with the control, on their runs alone (default: every other condition)"
    _repeatable(parser, "--case", "case", "A", case)
    parser.add_argument(
        "--control", action=_JustOne, metavar="B", help="what to compare with (default: the sheet's first)"
    )
    contrast = "a contrast of conditions, as 'A - B' or '(A - B) - (C - D)'"
    _repeatable(parser, "--contrast", "contrasts", "TEXT", contrast)
    parser.add_argument("--omnibus", action="store_true", help="add the test of any difference, as the contrast 'any'")


def _terms(parser: argparse.ArgumentParser) -> None:
    _repeatable(parser, "--block", "block", "COLUMN", "allow for the categories in this column of the sheet")
    _repeatable(parser, "--covariate", "covariates", "COLUMN", "allow for the number in this column of the sheet")
    parser.add_argument("--ignore-blocks", dest="blocks", action="store_false", help="use no blocks or pairs")


def _filters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--fasta", type=Path, metavar="FILE", help="protein sequences, for lengths and indices")
    parser.add_argument(
        "--id-fdr", type=float, default=0.01, metavar="Q", help="FDR of the identifications (default: 0.01)"
    )
    parser.add_argument("--protein-fdr", type=float, metavar="Q", help="for search output: FDR of the proteins too")
    parser.add_argument("--keep-contaminants", action="store_true", help="keep the proteins marked as contaminants")
    _decoy_tag(parser)


def _decoy_tag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--decoy-tag", metavar="TEXT", help="text that marks decoy proteins, if it is an unusual one")


def _shared(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--shared", metavar="RULE", help="for shared peptides: unique, all, groups, razor, distribute or probability"
    )


def _read(commands: Any) -> None:
    parser = _command(
        commands,
        "read",
        "Write any supported file as a tidy table, unfiltered.",
        "evidence.txt --out tidy.tsv",
        "areas.xlsx --columns protein=Accession --columns 'ion_abundance=Area {run}'",
    )
    _input(parser)


def _quantify(commands: Any) -> None:
    parser = _command(
        commands,
        "quantify",
        "Count one run's identified species, and fit their ion abundances.",
        "run1.mzML --ids run1.t.xml --out run1.tsv",
        "run1.mzXML.gz --ids interact.pep.xml --min-probability 0.95",
    )
    parser.add_argument("spectra", type=Path, metavar="SPECTRA", help="mzML, mzXML or Thermo RAW")
    parser.add_argument("--ids", type=Path, required=True, metavar="FILE", help="the run's search output")
    _format(parser)
    parser.add_argument(
        "--fdr", type=float, default=0.01, metavar="Q", help="FDR of the identifications (default: 0.01)"
    )
    parser.add_argument(
        "--min-probability", type=float, metavar="P", help="a PeptideProphet threshold instead of --fdr"
    )
    parser.add_argument("--baseline", action="store_true", help="remove each trace's baseline before the fit")
    parser.add_argument("--smooth", action="store_true", help="smooth each trace before the fit")
    _decoy_tag(parser)
    _output(parser)


def _index(commands: Any) -> None:
    parser = _command(
        commands,
        "index",
        "Write an abundance index as a table of proteins by runs.",
        "proteinGroups.txt --index nsaf",
        "psm.tsv --index empai --fasta yeast.fasta",
    )
    _input(parser)
    parser.add_argument("--index", required=True, metavar="NAME", help="see `lfqlab methods`")
    _shared(parser)
    _filters(parser)


def _compare(commands: Any) -> None:
    parser = _command(
        commands,
        "compare",
        "Test every protein for a difference between conditions.",
        "maxquant/ --samples sheet.tsv --case treated --control untreated --out results.tsv --report results.html",
        "counts.tsv --measure count --samples sheet.tsv --case E --control A --method quasi-poisson",
        "proteins.tsv --samples sheet.tsv --contrast '(LV - LA) - (RV - RA)' --omnibus --covariate age",
    )
    _input(parser)
    _sheet(parser)
    _questions(parser)
    _terms(parser)
    parser.add_argument(
        "--method", default="combined", metavar="M", help="the test (default: combined); see `lfqlab methods`"
    )
    _pairs(parser, "--option", "NAME=VALUE", "an option of the test, as min_fold=1.2 or null=empirical", "options")
    parser.add_argument("--level", choices=["species", "peptide", "protein"], help="the elements that are tested")
    parser.add_argument("--rollup", metavar="NAME", help="up to that level: sum, median-polish or maxlfq")
    parser.add_argument("--normalise", metavar="NAME", help="total, median, median-ratio, unchanged or none")
    parser.add_argument(
        "--reference",
        action="append",
        metavar="PROTEINS",
        help="normalise on these: names with commas between, a pattern as '*_HUMAN', or a file of names; repeatable",
    )
    parser.add_argument("--impute", metavar="NAME", help="for missing intensities: none, down-shifted or minimum")
    parser.add_argument("--adjust", metavar="NAME", help="benjamini-hochberg, adaptive, storey or step-down")
    parser.add_argument("--index", metavar="NAME", help="test this abundance index")
    parser.add_argument("--ratio", metavar="NAME", help="fold changes from peptide ratios: biweight or weighted")
    parser.add_argument("--min-runs", type=_whole, metavar="N", help="keep elements seen in N runs of either condition")
    parser.add_argument(
        "--no-transfers", dest="transferred", action="store_false", help="leave out matches between runs"
    )
    parser.add_argument("--report", type=Path, metavar="F", help="also write a report to explore: one HTML file")
    _shared(parser)
    _filters(parser)


def _advise(commands: Any) -> None:
    parser = _command(
        commands,
        "advise",
        "Plant known changes in your own runs, and see which pipeline finds them.",
        "combined_ion.tsv --samples sheet.tsv --case treated --control untreated",
    )
    _input(parser)
    _sheet(parser)
    parser.add_argument("--case", action=_JustOne, required=True, metavar="A", help="one condition")
    parser.add_argument("--control", action=_JustOne, required=True, metavar="B", help="the one to compare it with")
    _terms(parser)
    parser.add_argument("--trials", type=_whole, default=6, metavar="N", help="rounds of planting (default: 6)")
    _filters(parser)


def _benchmark(commands: Any) -> None:
    parser = _command(
        commands,
        "benchmark",
        "Score your own method, in any language, and print its place on the leaderboard.",
        '--name mine --command "Rscript mine.R"',
        '--name mine --command "python mine.py" --measure ion --datasets hye124,ionstar',
    )
    parser.add_argument("--name", required=True, help="what the leaderboard calls it")
    parser.add_argument(
        "--command",
        dest="words",
        required=True,
        metavar="COMMAND",
        help="it gets three more arguments: the paths of the observations, the samples, and the results to write",
    )
    parser.add_argument("--datasets", metavar="A,B", help="score it on these alone (default: all that can be had)")
    parser.add_argument("--measure", choices=["count", "ion"], help="give it this measure alone")
    parser.add_argument("--timeout", type=float, metavar="S", help="seconds for one contrast (default: 600)")
    parser.add_argument("--cores", default="all", metavar="N", help="(default: all)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="lfqlab", description="Statistics and benchmarks for label-free proteomics.")
    parser.add_argument("--version", action="version", version=f"lfqlab {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (_compare, _advise, _benchmark, _read, _quantify, _index):
        add(commands)
    _output(_command(commands, "methods", "List every test, index, rollup and normalisation, with what it needs.", ""))
    example = _command(commands, "example", "Write a small simulated study to try the commands on.", "my-example")
    example.add_argument("folder", type=Path, metavar="DIR")
    init = _command(commands, "init", "Make an analysis folder that uses the installed workflow.", "my-analysis")
    init.add_argument("folder", type=Path, metavar="DIR")
    run = _command(
        commands, "run", "Run the workflow in this folder.", "--cores 2", "benchmark --config datasets=cptac6"
    )
    run.add_argument("arguments", nargs="*", metavar="SNAKEMAKE_ARGS", help="passed to Snakemake as they are")
    return parser
