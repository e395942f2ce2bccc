"""The retention times of an mzQuantML file's features, which it gives in minutes. Quantities are not read."""

import pandas as pd

from lfqlab.readers.source import Source
from lfqlab.readers.text import xml
from lfqlab.tables.columns import run_stem


def recognises(source: Source) -> bool:
    return source.xml_root == "MzQuantML"


def read(source: Source) -> pd.DataFrame:
    runs, features, evidence = {}, {}, []
    with xml.open_xml(source.path, "mzQuantML") as content:
        for element in xml.elements(content, "Assay", "PeptideConsensus", "Feature"):
            match xml.local_name(element):
                case "Assay":
                    runs[element.get("id")] = run_stem(element.get("name") or element.get("id"))
                case "Feature":
                    features[element.get("id")] = (float(element.get("charge")), 60 * float(element.get("rt")))
                case _:
                    peptide = element.findtext("{*}PeptideSequence")
                    for link in element.iterfind("{*}EvidenceRef"):
                        evidence.append((link.get("assay_refs").split()[0], peptide, link.get("feature_ref")))
        rows = [(runs[assay], peptide, *features[feature]) for assay, peptide, feature in evidence]
    return pd.DataFrame(rows, columns=["run", "peptide", "charge", "rt_apex"])
