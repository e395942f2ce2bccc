"""Adding a flag to a command, and the groups of flags that several commands share."""

import argparse
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

ID_FDR = "the false discovery rate at which identifications are accepted (default: 0.01)"


def add(parser: ArgumentParser, usage: str, text: str, **options: Any) -> None:
    """`usage` is the flag as the help shows it, such as "--out F"."""
    flag, _, value = usage.partition(" ")
    if value:
        options["metavar"] = value
    parser.add_argument(flag, help=text, **options)


def add_repeatable(parser: ArgumentParser, usage: str, text: str, **options: Any) -> None:
    add(parser, usage, f"{text}; repeatable", action="append", **options)


class JustOne(argparse.Action):
    """A second, different value would silently replace the first."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if getattr(namespace, self.dest) not in (None, value):
            parser.error(f"{flag} is given twice; give it once, or use compare's --contrast for each comparison")
        setattr(namespace, self.dest, value)


def assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


def input_and_output(parser: ArgumentParser) -> None:
    add(parser, "input INPUT", "a table, a search engine's output, or a program's output folder", type=Path)
    measure = "use spectral counts or ion abundances (intensities); for a plain matrix, which of them it holds"
    add(parser, "--measure", measure, choices=["count", "ion"])
    columns = "say which of your columns holds what, such as protein=Accession or 'ion_abundance=Area {run}'"
    add_repeatable(parser, "--columns OURS=THEIRS", columns, type=assignment, default=[])
    add(parser, "--intensity", "which intensities to use, if the file has both (default: raw)", choices=["raw", "lfq"])
    add(parser, "--scale", "the scale of the file's intensities", choices=["linear", "log2", "log10", "ln"])
    add(parser, "--r-object NAME", "the table to read, if an R file holds several (default: the first)")
    input_format(parser)
    output(parser)


def input_format(parser: ArgumentParser) -> None:
    add(parser, "--format NAME", "read the input as this format, instead of detecting it")


def output(parser: ArgumentParser) -> None:
    add(parser, "--out F", "write to this .tsv, .csv, .xlsx or .parquet file (default: standard output)", type=Path)


def sheet(parser: ArgumentParser) -> None:
    samples = "the sample sheet: a table with a row for each run, or an SDRF file"
    add(parser, "--samples SHEET", samples, type=Path, required=True)
    add(parser, "--run COLUMN", "the sheet's column that names the runs (default: detected)")
    conditions = "the sheet's column that names the conditions (default: detected); several are joined with _"
    add_repeatable(parser, "--condition COLUMN", conditions)
    fdr = "the false discovery rate (FDR) at which proteins are called changed (default: 0.05)"
    add(parser, "--fdr Q", fdr, type=float, default=0.05)
    add(parser, "--seed N", "the seed for random numbers (default: 0)", type=whole_number, default=0)


def terms(parser: ArgumentParser) -> None:
    add_repeatable(parser, "--block COLUMN", "adjust for a category in the sheet, such as batch")
    add_repeatable(parser, "--covariate COLUMN", "adjust for a number in the sheet, such as age", dest="covariates")
    add(parser, "--ignore-blocks", "ignore any blocks or pairs in the sheet", dest="blocks", action="store_false")


def filters(parser: ArgumentParser) -> None:
    fasta = "the protein sequences, which give lengths, genes and descriptions; some abundance indices need them"
    add(parser, "--fasta FILE", fasta, type=Path)
    add(parser, "--id-fdr Q", ID_FDR, type=float, default=0.01)
    add(parser, "--protein-fdr Q", "for a search engine's output: also filter the proteins at this FDR", type=float)
    add(parser, "--keep-contaminants", "keep the proteins marked as contaminants", action="store_true")
    decoy_tag(parser)


def decoy_tag(parser: ArgumentParser) -> None:
    add(parser, "--decoy-tag TEXT", "the text that marks the names of decoy proteins, if it is not a usual tag")


def shared_peptides(parser: ArgumentParser) -> None:
    rules = "unique, all, groups, razor, distribute or probability"
    add(parser, "--shared RULE", f"how to treat peptides that match several proteins: {rules}")
