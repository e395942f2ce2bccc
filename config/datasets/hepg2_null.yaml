format_version: 1
title: 27 injections of one HepG2 digest, between which nothing changes
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: technical
citation: Sinitcyn et al. 2021, Nat Biotechnol 39:1563 (PXD022589); MaxDIA table from the R package protDP
licence: Apache-2.0
files:
  - url: https://raw.githubusercontent.com/Mengbo-Li/protDP/133da7e470fde18a4b73ed9ee3df52a9fbee8c95/data/datasetC.rda
    sha256: d74155eef4e8964760f022922514817372257593add65853879efabd9343befc
    object: prot
    columns: {ion_abundance: 'LFQ intensity {run}'}
    exclude: (^|;)(REV|CON)_  # decoys and contaminants
contrasts: []
