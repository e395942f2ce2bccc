format_version: 1
title: Simulated spikes that share peptides with background proteins
provenance: simulated
measures: [ion, count]
licence: MIT
simulate: {model: spike-in, seed: 13, background_proteins: 400, competition: 0, shared: 0.35}
contrasts: []  # it serves only to compare the rules for shared peptides
truth:
  spikes:
    - proteins: ^SIM_SPIKE
      amounts: {low: 1, middle: 4, high: 16}
