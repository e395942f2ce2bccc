format_version: 1
title: UPS1 at 25 and 50 fmol in E. coli, with measured peak widths
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: technical
stands_for: cptac6_raw
caveat: >-
  this is data-independent acquisition with another background, and the two doses were run on different days.
  With 3 + 3 runs, a permutation test can give no p-value under 0.1
citation: Bond, Shliaha, Gatto and Lilley, Bioconductor package synapterdata
licence: GPL-2
files:
  - url: https://raw.githubusercontent.com/bioc/synapterdata/6bc3685847025f4b9a0263598045122eabf6458c/inst/extdata/HDMSe_101111_25fmol_UPS1_in_Ecoli_02_IA_final_peptide.csv.gz
    sha256: 2930608d91d82919d47c6087d477496e8fe02238aa067c5e5768482727004b25
    run: 25fmol_02
  - url: https://raw.githubusercontent.com/bioc/synapterdata/6bc3685847025f4b9a0263598045122eabf6458c/inst/extdata/HDMSe_101111_25fmol_UPS1_in_Ecoli_04_IA_final_peptide.csv.gz
    sha256: 36f65d717480facaec0335b03979b68d406da2652774489c014aaa70814a5e67
    run: 25fmol_04
  - url: https://raw.githubusercontent.com/bioc/synapterdata/6bc3685847025f4b9a0263598045122eabf6458c/inst/extdata/HDMSe_101111_25fmol_UPS1_in_Ecoli_06_IA_final_peptide.csv.gz
    sha256: 0604c3683b9de2b24906f38e55183c6c1b27748581b64425454af03ada69a3d1
    run: 25fmol_06
  - url: https://raw.githubusercontent.com/bioc/synapterdata/6bc3685847025f4b9a0263598045122eabf6458c/inst/extdata/HDMSe_111111_50fmol_UPS1_in_Ecoli_02_IA_final_peptide.csv.gz
    sha256: 4228d1b19c47cfec6c5a2bf7cb5ca5e36826e204f6fcfac40ae1f5c6bed6bcc1
    run: 50fmol_02
  - url: https://raw.githubusercontent.com/bioc/synapterdata/6bc3685847025f4b9a0263598045122eabf6458c/inst/extdata/HDMSe_111111_50fmol_UPS1_in_Ecoli_04_IA_final_peptide.csv.gz
    sha256: a7e7bd8d203d639883afed348a148b3edb095d884257e4714e3a465bf11d6f45
    run: 50fmol_04
  - url: https://raw.githubusercontent.com/bioc/synapterdata/6bc3685847025f4b9a0263598045122eabf6458c/inst/extdata/HDMSe_111111_50fmol_UPS1_in_Ecoli_06_IA_final_peptide.csv.gz
    sha256: ba200cfcb92f9d17d58cf728799a0972dfde2b6d3684e99b48364597446d4173
    run: 50fmol_06
control: 25fmol
truth:
  unit: fmol
  spikes:
    - proteins: ups
      amounts: {25fmol: 25, 50fmol: 50}
