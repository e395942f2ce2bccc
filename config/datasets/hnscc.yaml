format_version: 1
title: Head and neck carcinoma against normal tonsil, the disease data of Leitch et al.
provenance: original
citation: Li et al. 2010, J Proteome Res (PMID 20586475)
# No public address is known, for the table or for the names of the 18 validated proteins.
files:
  - name: hnscc.*  # CSV, TSV, xlsx or QSpec's layout: protein, length, and the sheet's runs
    measure: count
  - name: validated.*  # one column, headed "protein"
    role: validated
    optional: true
keep_contaminants: true  # as the paper does
control: normal
