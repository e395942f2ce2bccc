format_version: 1
title: Yeast in two conditions, 7 + 7 biological replicates, by protein, with true counts
provenance: stand-in
measures: [ion, count]
acquisition: dda
replicates: biological
stands_for: yeast_control  # the replicates of A do, split by the sheet's null_group
citation: Trunk, Coulthurst, Peltier and Trost (unpublished); MaxQuant table from the R package proteusLabelFree
licence: GPL-2 in its DESCRIPTION, MIT in its LICENSE
files:
  - url: https://raw.githubusercontent.com/bartongroup/proteusLabelFree/03e73a127e4606056618bf209e3aee045194a8fd/inst/extdata/proteinGroups.txt.gz
    sha256: 56a95d36b93da6069079bee123ba7dabf91dae622055e0de5a1908f8c3a95d4d
control: A
