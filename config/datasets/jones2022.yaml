format_version: 1
title: Tears of 11 people, each digested in two ways, by spectral counts
provenance: stand-in
measures: [count]
acquisition: dda
replicates: biological
citation: Jones et al. 2022, Int J Mol Sci 23:2307 (PXD030990); table by P. Wilmarth
licence: MIT
files:
  - url: https://raw.githubusercontent.com/pwilmart/PXD030990_huamn-tear_re-analysis/65e407c34c4cc01b994d74b622104364c29780f7/all_grouped_protein_summary_9.xlsx
    sha256: 4a6c2c34ba2899c4303fd8715d6088d21d155892804ab0913aa657d74f259a68
control: post-extraction
alike: [{condition: post-extraction}, {condition: in-strip}]
