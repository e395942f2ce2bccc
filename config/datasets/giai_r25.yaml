format_version: 1
title: UPS1 in yeast at 10 and 25 fmol, with peptide intensities and true protein counts
provenance: stand-in
measures: [ion, count]
experiment: giai  # the two searches share the runs of D
acquisition: dda
replicates: technical
citation: Giai Gianetto et al. 2016, Proteomics 16:29; tables from the R package DaparToolshedData
licence: GPL-2
files:
  - url: https://raw.githubusercontent.com/edyp-lab/DaparToolshedData/f6a44e562070f12f368756d6e7f86e9571132660/data/Exp1_R25_pept.RData
    sha256: 52440da997bdbb4f7590a3955efb67c62257111a500d46d141061edcd5914124
    measure: ion
    scale: log2
    accession: '^(?:sp[|])?([A-Z0-9]{6})'
  - url: https://raw.githubusercontent.com/edyp-lab/DaparToolshedData/f6a44e562070f12f368756d6e7f86e9571132660/inst/extdata/Exp1_R25_prot.txt
    sha256: b43be66ab7585d482af1d23fafa6d8c0de2c5a09441503d8fa1e38a1f0d9a331
    measure: count
    accession: '^([A-Z0-9]{6})'
control: D
truth:
  unit: fmol
  spikes:
    - description: upsedyp
      amounts: {D: 10, C: 25}
