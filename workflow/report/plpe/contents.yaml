title: "The PLPE vignette: paired tests with pooled errors"
short: PLPE
citation: The vignette of the Bioconductor package PLPE, after Cho et al. 2007
claims: >-
  A few pairs of samples can be tested well if peptides of like abundance pool their errors.
  The vignette prints its statistics for ten peptides.
data: 62 peptides of platelet microparticles, in three pairs
headlines: []
exhibits:
  - {file: statistics.md, analyses: [vignette]}
  - {file: ma_plot.png, analyses: [vignette], extra: true}
  - {file: variance_curve.png, analyses: [vignette], extra: true}
