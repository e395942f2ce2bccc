format_version: 1
title: UPS1 in yeast at 5 and 10 fmol, with peptide intensities and true protein counts
provenance: stand-in
measures: [ion, count]
experiment: giai  # the two searches share the runs of D
acquisition: dda
replicates: technical
citation: Giai Gianetto et al. 2016, Proteomics 16:29; tables from the R package DaparToolshedData
licence: GPL-2
files:
  - url: https://raw.githubusercontent.com/edyp-lab/DaparToolshedData/f6a44e562070f12f368756d6e7f86e9571132660/data/Exp1_R2_pept.RData
    sha256: d164aaf8017c3a05e22dcddaa7811be32c86d50d0bc1c71741d5b62046c83825
    measure: ion
    scale: log2
    accession: '^(?:sp[|])?([A-Z0-9]{6})'
  - url: https://raw.githubusercontent.com/edyp-lab/DaparToolshedData/f6a44e562070f12f368756d6e7f86e9571132660/inst/extdata/Exp1_R2_prot.txt
    sha256: 21383a410c8def026c01e2fa3fceacee6d10af38bfb0744b005be562d0b33d39
    measure: count
    accession: '^([A-Z0-9]{6})'
control: E
truth:
  unit: fmol
  spikes:
    - description: upsedyp
      amounts: {E: 5, D: 10}
