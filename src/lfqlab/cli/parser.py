"""The commands, with their arguments and help."""

import re
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path
from typing import Any, NoReturn

from lfqlab import __version__
from lfqlab.cli import flags
from lfqlab.cli.flags import ID_FDR, JustOne, add, add_repeatable, assignment, whole_number
from lfqlab.messages import InputError


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if flag := re.fullmatch(r"argument (--\S+): expected one argument", message):
            message += f" (write {flag[1]}=VALUE if it starts with a dash)"
        raise InputError(f"{message}; see `{self.prog} --help`")


def build_parser() -> ArgumentParser:
    parser = _Parser(prog="lfqlab", description="Statistics and benchmarks for label-free proteomics.")
    parser.add_argument("--version", action="version", version=f"lfqlab {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add_command in (_compare, _advise, _benchmark, _read, _quantify, _index):
        add_command(commands)
    methods = _command(commands, "methods", "List every test, index, rollup and normalisation, with what it needs.", "")
    flags.output(methods)
    example = _command(commands, "example", "Write a small simulated study to try the commands on.", "my-example")
    add(example, "folder DIR", "the folder to write it in", type=Path)
    init = _command(commands, "init", "Make an analysis folder that uses the installed workflow.", "my-analysis")
    add(init, "folder DIR", "the folder to make", type=Path)
    run = _command(
        commands, "run", "Run the workflow in this folder.", "--cores 2", "benchmark --config datasets=cptac6"
    )
    add(run, "arguments SNAKEMAKE_ARGS", "arguments that are passed on to Snakemake unchanged", nargs="*")
    _check(commands)
    return parser


def _command(commands: Any, name: str, summary: str, *examples: str) -> ArgumentParser:
    epilog = "\n".join(["examples:", *(f"  lfqlab {name} {example}".rstrip() for example in examples)])
    layout = RawDescriptionHelpFormatter
    return commands.add_parser(name, help=summary, description=summary, epilog=epilog, formatter_class=layout)


def _compare(commands: Any) -> None:
    parser = _command(
        commands,
        "compare",
        "Test every protein for a difference between conditions.",
        "maxquant/ --samples sheet.tsv --case treated --control untreated --out results.tsv --report results.html",
        "counts.tsv --measure count --samples sheet.tsv --case E --control A --method quasi-poisson",
        "proteins.tsv --samples sheet.tsv --contrast '(LV - LA) - (RV - RA)' --omnibus --covariate age",
    )
    flags.input_and_output(parser)
    add(parser, "--report F", "also write an interactive report, as one HTML file", type=Path)
    figures = "also write volcano plots, heat maps and quality plots for print in this folder, as PDF, SVG and PNG"
    add(parser, "--figures FOLDER", figures, type=Path)
    for add_group in (flags.sheet, _questions, flags.terms, _pipeline, flags.shared_peptides, flags.filters):
        add_group(parser)


def _questions(parser: ArgumentParser) -> None:
    case = "a condition to compare with the control, using only their runs (default: every other condition)"
    add_repeatable(parser, "--case A", case)
    add(parser, "--control B", "the condition to compare against (default: the first in the sheet)", action=JustOne)
    contrast = "a comparison of conditions, such as 'A - B' or '(A - B) - (C - D)'"
    add_repeatable(parser, "--contrast TEXT", contrast, dest="contrasts")
    omnibus = "also test for any difference among the conditions, reported as the contrast 'any'"
    add(parser, "--omnibus", omnibus, action="store_true")
    add(parser, "--joint", "also test all the contrasts at once, reported as the contrast 'joint'", action="store_true")
    slope = "test the change for each unit of a number in the sheet, such as a dose or a time"
    add(parser, "--slope COLUMN", slope, action=JustOne)


def _pipeline(parser: ArgumentParser) -> None:
    add(parser, "--method M", "the statistical test (default: combined); see `lfqlab methods`", default="combined")
    min_fold = "call only the proteins that change by significantly more than this fold, such as 1.5 (not in log2)"
    add(parser, "--min-fold X", min_fold, type=float)
    option = "an option of the test, such as null=empirical; see `lfqlab methods`"
    add_repeatable(parser, "--option NAME=VALUE", option, dest="options", type=assignment, default=[])
    level = "the level at which values are tested; a species is a peptide ion"
    add(parser, "--level", level, choices=["species", "peptide", "protein"])
    add(parser, "--rollup NAME", "how to combine values up to that level: sum, median-polish or maxlfq")
    add(parser, "--normalise NAME", "how to normalise the runs: total, median, median-ratio, unchanged or none")
    proteins = "names separated by commas, a pattern such as '*_HUMAN', or a file of names"
    add_repeatable(parser, "--reference PROTEINS", f"normalise on these proteins: {proteins}")
    add(parser, "--impute NAME", "how to fill in missing intensities: none, down-shifted or minimum")
    adjustments = "benjamini-hochberg, adaptive, storey or step-down"
    add(parser, "--adjust NAME", f"how to correct for multiple testing: {adjustments}")
    add(parser, "--index NAME", "test the values of this abundance index, such as nsaf")
    add(parser, "--ratio NAME", "estimate fold changes from the peptides' ratios: biweight or weighted")
    min_runs = "keep only the species, peptides or proteins detected in at least N runs of either condition"
    add(parser, "--min-runs N", min_runs, type=whole_number)
    transfers = "leave out the values that came from matching between runs"
    add(parser, "--no-transfers", transfers, dest="transferred", action="store_false")


def _advise(commands: Any) -> None:
    parser = _command(
        commands,
        "advise",
        "Plant known changes in your own runs, and see which pipeline finds them.",
        "combined_ion.tsv --samples sheet.tsv --case treated --control untreated",
    )
    flags.input_and_output(parser)
    flags.sheet(parser)
    add(parser, "--case A", "the condition of interest", action=JustOne, required=True)
    add(parser, "--control B", "the condition to compare against", action=JustOne, required=True)
    flags.terms(parser)
    add(parser, "--trials N", "how many times to plant changes and test (default: 6)", type=whole_number, default=6)
    flags.filters(parser)


def _benchmark(commands: Any) -> None:
    parser = _command(
        commands,
        "benchmark",
        "Score your own method, in any language, and print its place on the leaderboard.",
        '--name mine --command "Rscript mine.R"',
        '--name mine --command "python mine.py" --measure ion --datasets hye124,ionstar',
    )
    add(parser, "--name", "the name of your method on the leaderboard", required=True)
    paths = "the table of observations, the sample sheet, and the results file that it must write"
    command = f"the command that runs your method; lfqlab appends three paths to it: {paths}"
    add(parser, "--command COMMAND", command, dest="words", required=True)
    add(parser, "--datasets A,B", "score the method on these datasets only (default: all that are available)")
    add(parser, "--measure", "give the method only spectral counts, or only ion abundances", choices=["count", "ion"])
    add(parser, "--timeout S", "the time limit for one contrast, in seconds (default: 600)", type=float)
    add(parser, "--cores N", "how many processor cores to use (default: all)", default="all")


def _check(commands: Any) -> None:
    parser = _command(
        commands,
        "check",
        "Compare the tables in results/ with those in results/reference/, without running anything.",
        *("", "--update", "--datasets cptac6,sealion", "--shipped"),
    )
    add(parser, "--datasets A,B", "only the tables and rows of these datasets (default: all)", default="all")
    either: Any = parser.add_mutually_exclusive_group()
    add(either, "--update", "make the current results the reference", action="store_true")
    add(
        either, "--shipped", "compare the papers' tables with the reference that comes with lfqlab", action="store_true"
    )


def _read(commands: Any) -> None:
    parser = _command(
        commands,
        "read",
        "Convert any supported file to a tidy table, without filtering it.",
        "evidence.txt --out tidy.tsv",
        "areas.xlsx --columns protein=Accession --columns 'ion_abundance=Area {run}'",
    )
    flags.input_and_output(parser)


def _quantify(commands: Any) -> None:
    parser = _command(
        commands,
        "quantify",
        "Measure the spectral count and ion abundance of each peptide ion identified in one run.",
        "run1.mzML --ids run1.t.xml --out run1.tsv",
        "run1.mzXML.gz --ids interact.pep.xml --min-probability 0.95",
    )
    add(parser, "spectra SPECTRA", "the run's spectra, as mzML, mzXML or Thermo RAW", type=Path)
    add(parser, "--ids FILE", "the search engine's output for this run", type=Path, required=True)
    flags.input_format(parser)
    add(parser, "--fdr Q", ID_FDR, type=float, default=0.01)
    probability = "accept identifications by this PeptideProphet probability, instead of by --fdr"
    add(parser, "--min-probability P", probability, type=float)
    add(parser, "--baseline", "remove each ion chromatogram's baseline before fitting its peak", action="store_true")
    add(parser, "--smooth", "smooth each ion chromatogram before fitting its peak", action="store_true")
    flags.decoy_tag(parser)
    flags.output(parser)


def _index(commands: Any) -> None:
    parser = _command(
        commands,
        "index",
        "Estimate each protein's amount in each run with an abundance index, such as NSAF.",
        "proteinGroups.txt --index nsaf",
        "psm.tsv --index empai --fasta yeast.fasta",
    )
    flags.input_and_output(parser)
    add(parser, "--index NAME", "the index to compute; see `lfqlab methods`", required=True)
    flags.shared_peptides(parser)
    flags.filters(parser)
