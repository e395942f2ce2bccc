"""The default test on real data that it was not developed on: ProteoBench's mixtures of human, yeast and E. coli.

python benchmarks/held_out.py FOLDER

FOLDER is the unpacked source distribution of the Python package proteobench 0.19.0. Only WOMBAT's file is a whole
experiment; the others are excerpts, with few ions a protein.
"""

import logging
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import lfqlab

WOMBAT_COLUMNS = {"ion_abundance": "abundance_{run}", "spectral_count": "number_of_psms_{run}"}
FILES = {
    "quant_lfq_ion_DDA_QExactive/WOMBAT_stand_ion_quant_mergedproline.csv": WOMBAT_COLUMNS,
    "quant_lfq_ion_DDA_QExactive/CustomFormat_DDA_quant_ions_test.txt": {},
    "quant_lfq_ion_DDA_QExactive/sage_sample_input_lfq.tsv": {},
    "quant_lfq_ion_DIA_AIF/Fragpipe_combined_ion.tsv": {},
    "quant_lfq_peptidoform_DDA/ProteomeDIscoverer_PeptideGroups_trimmed.txt": {},
}
DIRECTION = {"HUMAN": 0, "YEAST": 1, "ECOLI": -1}  # in A against B, by the design


def directions(folder):
    """By each of a protein's names: sp|P1|X_HUMAN, P1 and X_HUMAN."""
    headers = pd.read_csv(folder / "proteobench/io/parsing/io_parse_settings/mapper.csv")["description"].dropna()
    return {
        name: DIRECTION.get(header.rpartition("_")[2], np.nan)
        for header in headers
        for name in (header, *header.split("|")[1:])
    }


def calls(results, known):
    """True and false. A group of several species counts as neither."""
    members = results["protein"].str.split("[;,]").explode().map(known).groupby(level=0)
    truth = members.first().where(members.nunique(dropna=False) == 1)
    called = (results["q_value"] <= 0.05) & truth.notna()
    true = (called & (np.sign(results["statistic"]) == truth)).sum()
    return true, called.sum() - true


def main(folder):
    known = directions(folder)
    print("file\tmethod\ttrue\tfalse")
    for name, columns in FILES.items():
        path = folder / "test/data/quant" / name
        runs = sorted(lfqlab.read(path, columns=columns)["run"].unique())
        samples = pd.DataFrame({"run": runs, "condition": list("AAABBB")})
        for method in ("combined", "moderated-t"):
            results = lfqlab.compare(path, samples, "A", "B", method=method, columns=columns)
            print(path.name, method, *calls(results, known), sep="\t")


if __name__ == "__main__":
    logging.getLogger("lfqlab").addHandler(logging.NullHandler())
    main(Path(sys.argv[1]))
