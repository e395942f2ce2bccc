format_version: 1
title: Platelet microparticles, the example of the PLPE vignette
provenance: original
measures: [ion]
citation: Garcia et al. 2005, through the Bioconductor package PLPE (Cho et al. 2007)
licence: GPL (>= 2)
files:
  - url: https://raw.githubusercontent.com/bioc/PLPE/014198fef4345207cb89224a7c0b8ec095bdd405/data/plateletSet.RData
    sha256: 4f6b55036026b48ddb9dd9f9094ed010b8a2325fe0a1b3785540371877db4e42
    measure: ion
contrasts: [[untreated, treated]]  # the vignette's M is untreated less treated
