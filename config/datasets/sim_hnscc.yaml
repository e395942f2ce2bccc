format_version: 1
title: Simulated twin of the HNSCC data, in which a tenth of the proteins change
provenance: simulated
measures: [count]
stands_for: hnscc
licence: MIT
simulate: {model: counts, seed: 20, proteins: 1713, changed: 170, typical_count: 3, dispersion: 0.03, depth_ratio: 0.8}
control: normal
