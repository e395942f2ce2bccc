format_version: 1
title: Pull-downs with linear ubiquitin chains of three lengths, against beads
provenance: stand-in
measures: [ion]
acquisition: dda
citation: Zhang et al. 2017, doi 10.1016/j.molcel.2017.01.004, through the Bioconductor package DEP
licence: Artistic-2.0
files:
  - url: https://raw.githubusercontent.com/bioc/DEP/44e537d8d3f7f52d9dcf1803d7f8c7e05f203af2/data/UbiLength.rda
    sha256: 8452e42419c79e3f299aad0dafccaacab8a60e5395e46f7dde7ef6f79b09605c
control: Ctrl
omnibus: true
