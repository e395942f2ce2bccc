format_version: 1
title: Retinal and choroidal endothelium of five donors, by spectral counts
provenance: stand-in
measures: [count]
acquisition: dda
replicates: biological
citation: Smith et al. 2018 (PXD005972); table by P. Wilmarth
licence: MIT
files:
  - url: https://raw.githubusercontent.com/pwilmart/Smith_SpC_2018/599207815e686b8ea64586cff28aeaeb7d0ae896/edgeR_input.txt
    sha256: 8a0564616720ad1528e9f084a74a35fd2c2072e617d74c73c20bf4c0aed6f685
    measure: count
control: choroidal
alike: []  # five donors are too few to split
