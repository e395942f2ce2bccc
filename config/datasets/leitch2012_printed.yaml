format_version: 1
title: The ten proteins printed in Table 1 of Leitch et al.
provenance: original
caveat: the paper does not print the runs' total counts, so we assume that they are equal
citation: Leitch, Mitra and Sadygov 2012, Stat Interface 5, Table 1
files:
  - path: leitch2012_printed.counts.tsv
    measure: count
control: N14
keep_contaminants: true  # as the paper does
contrasts: []  # ten chosen proteins are no experiment
