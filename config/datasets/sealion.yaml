format_version: 1
title: Urine of sea lions with leptospirosis against healthy ones
provenance: stand-in
measures: [count]
acquisition: dda
replicates: biological
stands_for: hnscc
caveat: these are 11 + 8 individual animals, which vary far more than the paper's 4 + 4 runs
citation: Neely et al. 2018, J Proteome Res 17:3281; table by P. Wilmarth
licence: MIT
files:
  - url: https://raw.githubusercontent.com/pwilmart/Sea_lion_urine_SpC/710a95155dbff7650a1ed89d5ac9aab3eb1d63b2/grouped_protein_summary_9.txt
    sha256: 72c39a23b02099e9320564206e705684e716b30822076da91cf920798b7ee53d
control: healthy
