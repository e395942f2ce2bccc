format_version: 1
title: Yeast grown on N14 and N15 and mixed one to one, the control of Leitch et al.
provenance: original
citation: Pavelka et al. 2008, Mol Cell Proteomics 7:631
# No public address is known. The table may be in the supplements of Leitch et al. 2012, Choi et al. 2008 (PMC2596341)
# or Booth et al. 2011 (PMC3149093).
files:
  - name: yeast_control.*  # CSV, TSV, xlsx or QSpec's layout: protein, length, and the sheet's runs
    measure: count
control: N14
keep_contaminants: true  # as the paper does
