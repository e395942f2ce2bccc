format_version: 1
title: Simulated twin of CPTAC Study 6, with the paper's full design
provenance: simulated
measures: [ion, count]
stands_for: cptac6_raw
licence: MIT
simulate:
  model: spike-in
  seed: 6
  competition: 1  # 0 switches ion competition off
control: QC2
truth:
  unit: fmol/µL
  background: 60
  background_unit: ng/µL
  spikes:
    - proteins: ^SIM_SPIKE
      amounts: {QC2: 0, A: 0.25, B: 0.74, C: 2.2, D: 6.7, E: 20}
