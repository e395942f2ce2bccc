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
        "input", type=Path, metavar="INPUT", help="a table, a search engine's output, or a program's output folder"
    )
    parser.add_argument(
        "--measure",
        choices=["count", "ion"],
        help="use spectral counts or ion abundances (intensities); for a plain matrix, which of them it holds",
    )
    _pairs(
        parser,
        "--columns",
        "OURS=THEIRS",
        "say which of your columns holds what, such as protein=Accession or 'ion_abundance=Area {run}'",
        "columns",
    )
    parser.add_argument(
        "--intensity", choices=["raw", "lfq"], help="which intensities to use, if the file has both (default: raw)"
    )
    parser.add_argument(
        "--scale", choices=["linear", "log2"], help="whether the intensities in the file are linear or already log2"
    )
    _format(parser)
    _output(parser)


def _format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", metavar="NAME", help="read the input as this format, instead of detecting it")


def _output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        metavar="F",
        help="write to this .tsv, .csv, .xlsx or .parquet file (default: standard output)",
    )


def _sheet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--samples",
        type=Path,
        required=True,
        metavar="SHEET",
        help="the sample sheet: a table with a row for each run, or an SDRF file",
    )
    parser.add_argument("--run", metavar="COLUMN", help="the sheet's column that names the runs (default: detected)")
    conditions = "the sheet's column that names the conditions (default: detected); several are joined with _"
    _repeatable(parser, "--condition", "condition", "COLUMN", conditions)
    parser.add_argument(
        "--fdr",
        type=float,
        default=0.05,
        metavar="Q",
        help="the false discovery rate (FDR) at which proteins are called changed (default: 0.05)",
    )
    parser.add_argument("--seed", type=_whole, default=0, metavar="N", help="the seed for random numbers (default: 0)")


def _repeatable(parser: argparse.ArgumentParser, flag: str, dest: str, metavar: str, text: str) -> None:
    parser.add_argument(flag, dest=dest, action="append", metavar=metavar, help=f"{text}; repeatable")


def _questions(parser: argparse.ArgumentParser) -> None:
    case = "a condition to compare with the control, using only their runs (default: every other condition)"
    _repeatable(parser, "--case", "case", "A", case)
    parser.add_argument(
        "--control",
        action=_JustOne,
        metavar="B",
        help="the condition to compare against (default: the first in the sheet)",
    )
    contrast = "a comparison of conditions, such as 'A - B' or '(A - B) - (C - D)'"
    _repeatable(parser, "--contrast", "contrasts", "TEXT", contrast)
    parser.add_argument(
        "--omnibus",
        action="store_true",
        help="also test for any difference among the conditions, reported as the contrast 'any'",
    )


def _terms(parser: argparse.ArgumentParser) -> None:
    _repeatable(parser, "--block", "block", "COLUMN", "adjust for a category in the sheet, such as batch")
    _repeatable(parser, "--covariate", "covariates", "COLUMN", "adjust for a number in the sheet, such as age")
    parser.add_argument(
        "--ignore-blocks", dest="blocks", action="store_false", help="ignore any blocks or pairs in the sheet"
    )


def _filters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fasta",
        type=Path,
        metavar="FILE",
        help="the protein sequences, which give protein lengths and are needed by some abundance indices",
    )
    parser.add_argument(
        "--id-fdr",
        type=float,
        default=0.01,
        metavar="Q",
        help="the false discovery rate at which identifications are accepted (default: 0.01)",
    )
    parser.add_argument(
        "--protein-fdr",
        type=float,
        metavar="Q",
        help="for a search engine's output: also filter the proteins at this false discovery rate",
    )
    parser.add_argument("--keep-contaminants", action="store_true", help="keep the proteins marked as contaminants")
    _decoy_tag(parser)


def _decoy_tag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--decoy-tag", metavar="TEXT", help="the text that marks the names of decoy proteins, if it is not a usual tag"
    )


def _shared(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--shared",
        metavar="RULE",
        help="how to treat peptides that match several proteins: unique, all, groups, razor, distribute or probability",
    )


def _read(commands: Any) -> None:
    parser = _command(
        commands,
        "read",
        "Convert any supported file to a tidy table, without filtering it.",
        "evidence.txt --out tidy.tsv",
        "areas.xlsx --columns protein=Accession --columns 'ion_abundance=Area {run}'",
    )
    _input(parser)


def _quantify(commands: Any) -> None:
    parser = _command(
        commands,
        "quantify",
        "Measure the spectral count and ion abundance of each peptide ion identified in one run.",
        "run1.mzML --ids run1.t.xml --out run1.tsv",
        "run1.mzXML.gz --ids interact.pep.xml --min-probability 0.95",
    )
    parser.add_argument("spectra", type=Path, metavar="SPECTRA", help="the run's spectra, as mzML, mzXML or Thermo RAW")
    parser.add_argument(
        "--ids", type=Path, required=True, metavar="FILE", help="the search engine's output for this run"
    )
    _format(parser)
    parser.add_argument(
        "--fdr",
        type=float,
        default=0.01,
        metavar="Q",
        help="the false discovery rate at which identifications are accepted (default: 0.01)",
    )
    parser.add_argument(
        "--min-probability",
        type=float,
        metavar="P",
        help="accept identifications by this PeptideProphet probability, instead of by --fdr",
    )
    parser.add_argument(
        "--baseline", action="store_true", help="remove the baseline of each ion chromatogram before fitting its peak"
    )
    parser.add_argument("--smooth", action="store_true", help="smooth each ion chromatogram before fitting its peak")
    _decoy_tag(parser)
    _output(parser)


def _index(commands: Any) -> None:
    parser = _command(
        commands,
        "index",
        "Estimate each protein's amount in each run with an abundance index, such as NSAF.",
        "proteinGroups.txt --index nsaf",
        "psm.tsv --index empai --fasta yeast.fasta",
    )
    _input(parser)
    parser.add_argument("--index", required=True, metavar="NAME", help="the index to compute; see `lfqlab methods`")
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
        "--method",
        default="combined",
        metavar="M",
        help="the statistical test (default: combined); see `lfqlab methods`",
    )
    _pairs(parser, "--option", "NAME=VALUE", "an option of the test, such as min_fold=1.2 or null=empirical", "options")
    parser.add_argument(
        "--level",
        choices=["species", "peptide", "protein"],
        help="the level at which values are tested; a species is a peptide ion",
    )
    parser.add_argument(
        "--rollup", metavar="NAME", help="how to combine values up to that level: sum, median-polish or maxlfq"
    )
    parser.add_argument(
        "--normalise", metavar="NAME", help="how to normalise the runs: total, median, median-ratio, unchanged or none"
    )
    parser.add_argument(
        "--reference",
        action="append",
        metavar="PROTEINS",
        help="normalise on these proteins: names separated by commas, a pattern such as '*_HUMAN', "
        "or a file of names; repeatable",
    )
    parser.add_argument(
        "--impute", metavar="NAME", help="how to fill in missing intensities: none, down-shifted or minimum"
    )
    parser.add_argument(
        "--adjust",
        metavar="NAME",
        help="how to correct for multiple testing: benjamini-hochberg, adaptive, storey or step-down",
    )
    parser.add_argument("--index", metavar="NAME", help="test the values of this abundance index, such as nsaf")
    parser.add_argument(
        "--ratio", metavar="NAME", help="estimate fold changes from the peptides' ratios: biweight or weighted"
    )
    parser.add_argument(
        "--min-runs",
        type=_whole,
        metavar="N",
        help="keep only the species, peptides or proteins seen in at least N runs of either condition",
    )
    parser.add_argument(
        "--no-transfers",
        dest="transferred",
        action="store_false",
        help="leave out the values that came from matching between runs",
    )
    parser.add_argument("--report", type=Path, metavar="F", help="also write an interactive report, as one HTML file")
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
    parser.add_argument("--case", action=_JustOne, required=True, metavar="A", help="the condition of interest")
    parser.add_argument(
        "--control", action=_JustOne, required=True, metavar="B", help="the condition to compare against"
    )
    _terms(parser)
    parser.add_argument(
        "--trials", type=_whole, default=6, metavar="N", help="how many times to plant changes and test (default: 6)"
    )
    _filters(parser)


def _benchmark(commands: Any) -> None:
    parser = _command(
        commands,
        "benchmark",
        "Score your own method, in any language, and print its place on the leaderboard.",
        '--name mine --command "Rscript mine.R"',
        '--name mine --command "python mine.py" --measure ion --datasets hye124,ionstar',
    )
    parser.add_argument("--name", required=True, help="the name of your method on the leaderboard")
    parser.add_argument(
        "--command",
        dest="words",
        required=True,
        metavar="COMMAND",
        help="the command that runs your method; lfqlab appends three paths to it: "
        "the table of observations, the sample sheet, and the results file that it must write",
    )
    parser.add_argument(
        "--datasets", metavar="A,B", help="score the method on these datasets only (default: all that are available)"
    )
    parser.add_argument(
        "--measure", choices=["count", "ion"], help="give the method only spectral counts, or only ion abundances"
    )
    parser.add_argument(
        "--timeout", type=float, metavar="S", help="the time limit for one contrast, in seconds (default: 600)"
    )
    parser.add_argument("--cores", default="all", metavar="N", help="how many processor cores to use (default: all)")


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
    run.add_argument(
        "arguments", nargs="*", metavar="SNAKEMAKE_ARGS", help="arguments that are passed on to Snakemake unchanged"
    )
    return parser
