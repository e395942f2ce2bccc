format_version: 1
title: CPTAC Study 6, samples A to C, with species intensities and true protein counts
provenance: reprocessed
measures: [ion, count]
experiment: cptac6
acquisition: dda
replicates: technical
stands_for: cptac6_raw
caveat: >-
  these data come from three of the paper's four instruments, and have no sample of yeast alone (QC2).
  They do not mark the intensities that MaxQuant matched between runs, so those stay in
citation: Paulovich et al. 2010 (PMID 19858499), processed by Goeminne et al., doi 10.1021/acs.analchem.9b04375
licence: GPL (>= 2)
files:
  - url: https://raw.githubusercontent.com/statOmics/MSqRobHurdlePaper/fe4d60e28ee3502a75eb47adf7b3a6441bff2bde/save_files_CPTAC/MSstats_raw.RData
    sha256: 64301b3827790fbfe4235abb82c82dff642edd71f28bf8711b48f8698ae4a4d1
    run_names: raw_file
  - url: https://raw.githubusercontent.com/statOmics/MSqRobHurdlePaper/fe4d60e28ee3502a75eb47adf7b3a6441bff2bde/datasets/CPTAC/proteinGroups.txt
    sha256: 6db1fb3d66e798a4349bff5d599215f0ddc0fe62839b1f48d532e7665fba9876
    measure: count
  - url: https://raw.githubusercontent.com/statOmics/MSqRobHurdlePaper/fe4d60e28ee3502a75eb47adf7b3a6441bff2bde/datasets/CPTAC/yeast_UPS_2017-09-14.fasta
    sha256: f90e81af493589652ff159f172d6c9a7fa2f08cd5e6a39d78b84cae56c19642c
    role: fasta
control: A
contrasts: [[B, A], [C, A], [C, B]]
truth:
  unit: fmol/µL
  background: 60
  background_unit: ng/µL
  spikes:
    - proteins: ups
      amounts: {A: 0.25, B: 0.74, C: 2.2}
