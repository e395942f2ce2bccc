format_version: 1
title: Three phenotypes of eight human samples each, by peptide
provenance: stand-in
measures: [ion]
acquisition: dda
replicates: biological
citation: The R package pmartRdata 2.0.0, Experiment 2, by the authors of pmartR; the study is not named
licence: CC0
files:
  - url: https://raw.githubusercontent.com/pmartR/pmartRdata/bb4729346c264b45deb310f2d99199cd09776051/data/pep_edata.rda
    sha256: 5d44bb9aac1c9d44fcf07c3e40e28b9aaaaed242c7c4731da913d046c7e0124f
    measure: ion
    columns: {peptide: Peptide}
  - url: https://raw.githubusercontent.com/pmartR/pmartRdata/bb4729346c264b45deb310f2d99199cd09776051/data/pep_emeta.rda
    sha256: 50382e29846b372b9af8bf629fd9436eaa772bb9bdb1329a6ed5299ed52c2667
    role: proteins
    columns: {peptide: Peptide, protein: RazorProtein}
control: Phenotype1
alike: [{condition: Phenotype1}, {condition: Phenotype2}, {condition: Phenotype3}]
