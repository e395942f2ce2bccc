format_version: 1
title: Human, yeast and E. coli in two proportions, by SWATH; over half of the proteins change
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: technical
citation: Navarro et al. 2016 (PMID 27701404), the LFQbench study; Skyline report from MS-DAP
licence: GPL-3
files:
  - url: https://raw.githubusercontent.com/ftwkoopmans/msdap/6140cb5b858f5896b38969676043035c8a84c72b/inst/extdata/Skyline_HYE124_TTOF5600_64var_it2.tsv.gz
    sha256: 06c743f25474b5170a810723af2ed0d034e2e4895c7b655e7af35526aca01685
shared_peptides: razor
control: A
truth:
  unit: "% of the protein"
  leave_out_mixed: true
  spikes:
    - proteins: _YEAS[T8]
      amounts: {A: 30, B: 15}
    - proteins: _ECOLI
      amounts: {A: 5, B: 20}
