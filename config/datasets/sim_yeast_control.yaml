format_version: 1
title: Simulated twin of the yeast control, in which nothing changes
provenance: simulated
measures: [count]
stands_for: yeast_control
licence: MIT
simulate: {model: counts, seed: 14, proteins: 1314, typical_count: 5, dispersion: 0.15, depth_ratio: 1.2}
control: N14
