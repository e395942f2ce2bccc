format_version: 1
title: CPTAC Study 6 (UPS1 in yeast) through MaxQuant, by peptide
provenance: reprocessed
measures: [ion, count]
acquisition: dda
replicates: technical
stands_for: cptac6_raw
caveat: >-
  these data come from three of the paper's four instruments, and have no sample of yeast alone (QC2).
  The retention times, which only Table 3 and its figures use, come from a second search of one lab's runs, and their peak widths are assumed
citation: >-
  Paulovich et al. 2010, Mol Cell Proteomics 9:242 (PMID 19858499). MaxQuant 1.5.2.8 table by the statOmics group;
  retention times from the HUPO-PSI mzQuantML examples
licence: none stated (the same table is LGPL-3 in statOmics/MSqRobData)
count_is_proxy: true  # evidence rows identified by MS/MS, not spectra
files:
  - url: https://raw.githubusercontent.com/statOmics/GMFProteomicsPaper/f57588e8bf0e18cc10c2532abc09a75c7e192930/Data/CPTAC_data/CPTAC_QFeatures.RDS
    sha256: 4af561e42d5a64b877c5c5f47d96cf77b2bc5806331c5d2114c49697a83b8103
    exclude: 'ups.*YEAST|YEAST.*ups'  # peptides of both UPS1 and yeast have no one truth
  - url: https://raw.githubusercontent.com/HUPO-PSI/mzQuantML/847c3fa49f256e58ca7b33558dfbe2f4efb0adde/examples/version1.0-rc3/label-free/maxquant.mzq.gz
    sha256: e9f61c1fb6bf658b4746a9067568a2c607d68fa9af5cd7c36a42a77b0e63933f
    role: times
    run_names: raw_file
  - url: https://raw.githubusercontent.com/statOmics/MSqRobHurdlePaper/fe4d60e28ee3502a75eb47adf7b3a6441bff2bde/datasets/CPTAC/yeast_UPS_2017-09-14.fasta
    sha256: f90e81af493589652ff159f172d6c9a7fa2f08cd5e6a39d78b84cae56c19642c
    role: fasta
control: A
contrasts: [[B, A], [C, A], [D, A], [E, A], [C, B], [D, C], [E, D]]
truth:
  unit: fmol/µL
  background: 60
  background_unit: ng/µL
  spikes:
    - proteins: ups
      amounts: {A: 0.25, B: 0.74, C: 2.2, D: 6.7, E: 20}
