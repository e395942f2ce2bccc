format_version: 1
title: 28 proteins spiked into E. coli in five mixtures, through MaxQuant
provenance: stand-in
measures: [ion]
acquisition: dda
replicates: technical
citation: MassIVE MSV000084181; MSstats table from Tsai, Choi, Vitek et al.'s study of feature selection
licence: none stated
files:
  - url: https://raw.githubusercontent.com/tsunghengtsai/MSstats-feature-selection/8417116d67156b03fd104e9096d59183b02a0068/data/input.dda.choi.mq.rda
    sha256: 73f1f1b515271d4cd4f7a4f8f3c7cb22a333255db6d61abe3e60ebd5a1628770
control: M1
contrasts: [[M2, M1], [M4, M3], [M5, M4]]
truth:  # the source's script lists the reciprocals of these amounts
  spikes:
    - proteins: ^SS1_
      amounts: {M1: 1, M2: 2, M3: 4, M4: 2, M5: 1}
    - proteins: ^SS2_
      amounts: {M1: 4, M2: 1, M3: 2, M4: 1, M5: 2}
    - proteins: ^SS[34]_
      amounts: {M1: 2, M2: 4, M3: 1, M4: 2, M5: 1}
