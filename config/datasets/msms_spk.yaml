format_version: 1
title: UPS1 in yeast at four levels, as spectral counts
provenance: stand-in
measures: [count]
acquisition: dda
replicates: technical
stands_for: hnscc
caveat: these are technical replicates of a spike-in, and the protein lengths are not known
citation: Gregori et al. 2013, doi 10.1016/j.jprot.2013.05.030; Bioconductor package msmsTests
licence: GPL-2
files:
  - url: https://raw.githubusercontent.com/bioc/msmsTests/0615a12562c79857b573982943b18c00f65fa8ee/data/msms.spk.rda
    sha256: c7cba67b2f401950ddeb51de9d4b104a6df234b193abb829849b900a4ca3b7e9
    measure: count
    exclude: -R$  # these look like decoys
control: U100
contrasts: [[U600, U200], [U200, U100], [U400, U100], [U600, U100], [U400, U200], [U600, U400]]
truth:
  unit: fmol
  spikes:
    - proteins: _HUMAN
      amounts: {U100: 100, U200: 200, U400: 400, U600: 600}
