"""The formats that need only a declaration of their columns. `Layout` says what each part means."""

from lfqlab.readers.quantities.layout import Layout

PEAKS_AREAS = "{run} Normalized Area|{run} Area|Area {run}"

PEAKS_PROTEINS = Layout(
    signature=("Protein Group", "Accession|Protein Accession", "-10lgP|Significance"),
    columns={
        "protein": "Accession|Protein Accession",
        "group": "Protein Group",
        "description": "Description",
        "peptides": "#Peptides",
        "modified_peptide": "Peptide",  # in protein-peptides.csv
        "ion_abundance": PEAKS_AREAS,
        "spectral_count": "#Spec {run}|Spec {run}",
    },
    after_the_runs="Sample Profile (Ratio)",
)
PEAKS_FEATURES = Layout(
    signature=("Peptide", "Accession", "Quality|-10lgP"),
    columns={
        "proteins": "Accession",
        "modified_peptide": "Peptide",
        "charge": "z",
        "rt_apex": "RT mean|RT",
        "ion_abundance": PEAKS_AREAS,
        "spectral_count": "#Spec {run}|Spec {run}",
    },
    between_proteins=":",
    after_the_runs="Sample Profile (Ratio)",
    in_minutes=True,
)
PROLINE = Layout(
    signature=("accession", "raw_abundance_{run}"),
    columns={
        "protein": "accession",
        "gene": "gene_name",
        "description": "description",
        "peptide": "sequence",
        "modifications": "modifications",
        "charge": "master_quant_peptide_ion_charge",
        "rt_apex": "master_quant_peptide_ion_elution_time",
        "ion_abundance": "raw_abundance_{run}",
        "spectral_count": "psm_count_{run}",
    },
    normalised="abundance_{run}",
    in_minutes=True,
)
ALPHAPEPT = Layout(
    signature=("sequence_naked", "shortname|filename", "protein"),
    columns={
        "run": "shortname|filename",
        "protein": "protein_group",
        "proteins": "protein",
        "peptide": "sequence_naked",
        "modified_peptide": "sequence",
        "charge": "charge",
        "rt_apex": "rt_apex",
        "ion_abundance": "ms1_int_sum_apex|ms1_int_sum|int_sum",
    },
    normalised="ms1_int_sum_apex_dn|ms1_int_sum_dn|int_sum_dn",
    between_proteins=",",
    in_minutes=True,
)
ALPHADIA = Layout(
    signature=("raw.name", "pg.name", "precursor.sequence"),
    columns={
        "run": "raw.name",
        "protein": "pg.name",
        "proteins": "pg.proteins",
        "gene": "pg.genes",
        "peptide": "precursor.sequence",
        "modifications": "precursor.mods",
        "sites": "precursor.mod_sites",
        "charge": "precursor.charge",
        "channel": "precursor.channel",
        "decoy": "precursor.decoy",
        "q_value": "precursor.qval",
        "rt_apex": "precursor.rt.observed",
        "ion_abundance": "precursor.intensity",
    },
)
FLASHLFQ_PEAKS = Layout(
    signature=("File Name", "Base Sequence", "Protein Group"),
    columns={
        "run": "File Name",
        "proteins": "Protein Group",
        "peptide": "Base Sequence",
        "modified_peptide": "Full Sequence",
        "charge": "Precursor Charge",
        "kind": "Peak Detection Type",
        "decoy": "Decoy Peptide",
        "excluded": "Random RT",  # the decoys of its matches between runs
        "rt_apex": "Peak RT Apex",
        "ion_abundance": "Peak intensity",
    },
    in_minutes=True,
)
FLASHLFQ = Layout(
    signature=("Protein Groups|Protein Accession", "Organism"),
    columns={
        "protein": "Protein Groups|Protein Accession",
        "gene": "Gene Names|Gene Name|Gene",
        "description": "Protein Full Name",
        "peptides": "Number of Peptides",
        "peptide": "Base Sequence",
        "modified_peptide": "Sequence",
        "ion_abundance": "Intensity_{run}",
    },
)
REPRINT = Layout(
    signature=("PROTID", "GENEID"),
    columns={
        "protein": "PROTID",
        "gene": "GENEID",
        "length": "PROTLEN",
        "ion_abundance": "{run}_INT",
        "spectral_count": "{run}_SPC|{run}_NUMSPECSTOT",
    },
)
