"""Finding what the columns of an unknown table hold."""

import logging
import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from lfqlab.messages.errors import InputError, choose, listing
from lfqlab.readers.labels import CHANNEL
from lfqlab.readers.source import Source
from lfqlab.readers.text.table import Table
from lfqlab.tables.columns import FLAG_COLUMNS, NUMBER_COLUMNS, Q_COLUMNS, TEXT_COLUMNS, run_stem

log = logging.getLogger(__name__)

PROTEIN = (
    *("protein", "protein group", "protein groups", "PG.ProteinGroups", "PG.ProteinAccessions", "protein id"),
    *("protein ids", "leading razor protein", "majority protein ids", "accession", "accessions", "protein accession"),
    *("accession number", "uniprot", "uniprot id", "uniprot accession", "entry", "protid"),
    *("master protein accessions", "protein accessions", "protein name", "id"),
)
FRAGMENT = {
    "fragment": ("fragment", "fragment ion", "transition"),
    "fragment_charge": ("product charge", "fragment charge"),
    "fragment_loss": ("losses", "loss", "neutral loss", "fragment loss type"),
    "fragment_mz": ("product mz", "fragment mz"),
}
# marks.py finds the q-values and flags, unless a mapping names them.
COLUMNS = (
    {name: (name,) for name in (*TEXT_COLUMNS, *NUMBER_COLUMNS, "transferred")}
    | dict.fromkeys((*Q_COLUMNS, *FLAG_COLUMNS[1:]), ())
    | {
        "run": (
            *("run", "raw file", "run name", "file name", "raw file name", "R.FileName"),
            *("sample", "sample name", "experiment"),
        ),
        "sample": ("sample", "biological replicate"),
        "protein": PROTEIN,
        "gene": ("gene", "genes", "gene name", "gene names", "gene symbol", "PG.Genes"),
        "description": ("description", "protein names", "protein description", "protein name", "fasta headers"),
        "peptide": (
            *("peptide", "sequence", "peptide sequence", "stripped sequence", "PEP.StrippedSequence"),
            "annotated sequence",
        ),
        "modified_peptide": (
            "modified_peptide",
            "modified sequence",
            "EG.ModifiedSequence",
            "ProForma",
            "EG.PrecursorId",
        ),
        "modifications": ("modifications",),
        "spectrum": ("spectrum", "scan", "scan number"),
        "charge": ("charge", "precursor charge", "FG.Charge"),
        "spectral_count": ("spectral_count", "count", "counts", "spectral counts", "spc", "ms/ms count"),
        "ion_abundance": ("ion_abundance", "intensity", "abundance", "area"),
        "length": ("length", "protein length", "sequence length", "protlen", "len"),
        "peptides": ("peptides", "peptide count", "number of peptides", "N.Sequences"),
        "channel": CHANNEL,
    }
    | FRAGMENT
)
# Headers of numbers that describe a row, without case, spaces and punctuation. A run's name may merely contain these.
ANNOTATION = re.compile(
    r"(n|x|num|numberof|noof|nr)?(razor|unique|total|distinct|proteotypic|combined|stripped)*"
    r"(peptides?|sequences?|psms?|spectra|precursors?|proteins|proteingroups|aas)(counts?)?"
    r"|.*(coverage|pvalue|qvalue|foldchange|score|probability|molweight|molecularweight|missedcleavages).*"
    r"|id|index|rownames?|rank|mw|mw(in)?kda|mass|mz|rt|(calc)?pi|pep|fdr|padj|adjpval|log2?fc|ratio|start|end"
    r"|total|sum|mean|average|median|sd|cv|intensity|ibaq|proteotypic|taxid|taxonomyids?|geneid|entrez(id)?|unnamed\d+"
)
# And of numbers that someone has worked out from a matrix's runs.
WORKED_OUT = re.compile(
    r"(?i)(mean|average|avg|median|stdev)([\W_].*)?|(abundance|log2?)[\W_]*ratio.*|.*grouped\W+cv.*"
    r"|aveexpr|[pq]val|significance"
)
UNHEADED = re.compile(r"X(\.\d)?|\.\.\.\d|V1")  # what R calls a column without a header


def describes_rows(table: Table, position: int) -> bool:
    """Whether a column of a matrix is no run, by its header. A file's name is always a run's."""
    header, name = table.header[position], table.keys[position]
    is_file = not header.endswith(run_stem(header))
    is_described = ANNOTATION.fullmatch(name) or WORKED_OUT.fullmatch(header)
    return not is_file and bool(is_described or _numbers_the_rows(table, position))


def _numbers_the_rows(table: Table, position: int) -> bool:
    cells = table.cells(position)
    if not UNHEADED.fullmatch(table.header[position]) or len(cells) < 2 or not all(map(str.isdecimal, cells)):
        return False
    return all(int(above) < int(below) for above, below in pairwise(cells))


def named_columns(source: Source, table: Table, runs: Collection[int] = ()) -> dict[str, int]:
    """Our columns, by the user's mapping and then by the usual names. A run may be called "Sample" or "Count"."""
    for name in source.columns:
        choose(COLUMNS, name, "column of a mapping")
    found = {name: table.require(column) for name, column in source.columns.items() if "{run}" not in column}
    taken = {*found.values(), *runs, *(at for at, name in enumerate(table.header) if name in source.runs)}
    if "run" not in found and (listed := column_of_runs(table, source.runs, taken)) is not None:
        found["run"] = listed
    if "protein" not in found and (identifier := _protein_column(table, taken | set(found.values()))) is not None:
        found["protein"] = identifier
    for name in (name for name in COLUMNS if name not in {*found, *source.columns, "protein"}):
        positions = (table.find(alias) for alias in COLUMNS[name])
        free = (at for at in positions if at is not None and at not in taken and at not in found.values())
        if (at := next(free, None)) is not None and (name != "peptides" or table.numeric_share(at) == 1):
            found[name] = at
    return found


def column_of_runs(table: Table, runs: Sequence[str], taken: Collection[int] = ()) -> int | None:
    """The column whose cells are the sheet's runs, which makes the table a long one whatever its headers."""
    wanted = {run_stem(run).casefold() for run in runs}
    if not wanted or wanted <= {run_stem(name).casefold() for name in table.header}:
        return None
    usual = table.find(*COLUMNS["run"])
    # Numbers may be the runs' names by chance, so they count only under a usual header.
    candidates = [
        at for at in range(len(table.header)) if at not in taken and (at == usual or table.numeric_share(at) < 1)
    ]
    shared = {at: len(wanted & {run_stem(cell).casefold() for cell in table.cells(at)}) for at in candidates}
    best = max(shared, key=lambda at: (shared[at], at == usual), default=None)
    return best if best is not None and shared[best] else None


def _protein_column(table: Table, taken: Collection[int]) -> int | None:
    """Of the usual names, the first whose cells are identifiers: not descriptions, and not numbers of rows."""
    named = [at for at in dict.fromkeys(map(table.find, PROTEIN)) if at is not None and at not in taken]

    def is_identifier(at: int) -> bool:
        cells = table.cells(at)
        return table.numeric_share(at) < 0.5 and sum(" " in cell.replace("; ", ";") for cell in cells) <= len(cells) / 2

    if table.has("proteins") and table.numeric_share(table.require("proteins")) < 0.5:
        named = [at for at in named if table.keys[at] != "id" and table.numeric_share(at) < 0.5]
    elif named and 0 not in taken and _may_be_proteins(table, 0):
        is_beside_row_names = table.keys[named[0]] == "proteinname" and not table.header[0]
        named += [0] if table.keys[named[0]] == "id" or is_beside_row_names else []
    return next(filter(is_identifier, named), next(iter(named), None))


def _may_be_proteins(table: Table, position: int) -> bool:
    """In a table of peptides, unnamed cells may as well be those."""
    return table.find("peptide", "sequence") is None and table.find(*COLUMNS["run"]) != position


def first_column_of_names(table: Table) -> int:
    """For a matrix with no usual header over its proteins. R and pandas may have put row numbers first."""
    has_row_numbers = (
        len(table.header) > 2 and ANNOTATION.fullmatch(table.keys[0] or "id") and table.numeric_share(0) == 1
    )
    if has_row_numbers and table.numeric_share(1) < 0.5:
        return 1
    if len(table.header) < 2 or (table.numeric_share(0) > 0.5 and table.header[0] and table.preview):
        raise InputError(
            f"{table.path}: not a format that lfqlab knows, and no column is called 'protein'; rename one, "
            f"or map it with --columns protein=NAME (the header has {listing(table.header)})"
        )
    return 0


def run_columns(source: Source, table: Table, taken: Collection[int]) -> dict[str, int]:
    """A matrix's runs: those of the sheet, or else the columns of numbers that describe no row."""
    others = {name: at for at, name in enumerate(table.header) if at not in taken and name}
    wanted = {run_stem(run).casefold() for run in source.runs}
    runs = {name: at for name, at in others.items() if run_stem(name).casefold() in wanted}
    if len(runs) < len(wanted) and (wrapped := wrapped_runs(table, source.runs, range(len(table.header)))):
        runs = wrapped
    elif not wanted or len(runs) < len(wanted):
        numbers = (name for name, at in others.items() if table.numeric_share(at) >= 0.5)
        likely = {name for name in numbers if not describes_rows(table, others[name])}
        runs = {name: at for name, at in others.items() if name in runs or name in likely}
    if unused := [name for name, at in others.items() if at not in runs.values()]:
        reason = "not in the sample sheet" if wanted else "no runs, by their headers or their cells"
        log.warning("%s: columns left out, as they are %s: %s", table.path, reason, listing(unused))
    return runs


def _patterns_of_runs(table: Table, runs: Sequence[str]) -> list[tuple[str, str]]:
    """What stands before and after the run, in each set of columns that has numbers for all the runs."""
    numbers = {header for at, header in enumerate(table.header) if table.numeric_share(at) >= 0.5}
    around = (re.fullmatch(rf"(.*[\W_]|){re.escape(runs[0])}([\W_].*|)", header) for header in table.header)
    patterns = [(match[1], match[2]) for match in around if match]
    return [(before, after) for before, after in patterns if all(before + run + after in numbers for run in runs)]


def has_columns_of_runs(source: Source) -> bool:
    """Then it is a matrix, though it may also name the run and the scan of each row's best spectrum."""
    are_names = not all(map(str.isdigit, source.runs))  # any columns may be numbered
    return are_names and len(source.runs) > 1 and bool(_patterns_of_runs(source.table, source.runs))


def wrapped_runs(table: Table, runs: Sequence[str], among: Collection[int]) -> dict[str, int]:
    """The sheet's runs under headers such as "Area {run}", if there is just one such pattern."""
    headers = {table.header[at] for at in among}
    whole = [(before, after) for before, after in _patterns_of_runs(table, runs) if before + runs[0] + after in headers]
    if len(whole) > 1:
        options = [f"{before}{{run}}{after}" for before, after in whole]
        raise InputError(
            f"{table.path}: each run has several columns, {listing(options)}; "
            f"choose with --columns 'ion_abundance={options[0]}', or spectral_count=..."
        )
    return {run: table.header.index(before + run + after) for before, after in whole for run in runs}
