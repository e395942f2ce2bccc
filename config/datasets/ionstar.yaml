format_version: 1
title: E. coli at five close levels in human, by peptide
provenance: stand-in
measures: [ion]
acquisition: dda
replicates: technical
citation: PXD003881; MaxQuant search by the statOmics group, from MSqRobSum
licence: Apache-2.0
files:
  - url: https://raw.githubusercontent.com/statOmics/MSqRobSum/6e55c55c75e874fcf49c86d78927c46f5c327832/inst/extdata/peptides.txt.gz
    sha256: fe31e5399a6aec05af3baf162bda4e3dbcc15e3e40291b7e1e8d3a8a7b656532
    exclude: CON__  # contaminants, wherever they stand in the list
  - url: https://raw.githubusercontent.com/statOmics/MSqRobSum/6e55c55c75e874fcf49c86d78927c46f5c327832/inst/extdata/proteinGroups.txt.gz
    sha256: b329009393e3fb4d085cc23cf987cc3cb51960a2d07b380f7c6e5ee2eb8f39e4
    role: annotation
  - url: https://raw.githubusercontent.com/statOmics/MSqRobSum/6e55c55c75e874fcf49c86d78927c46f5c327832/inst/extdata/ecoli_up000000625_7_06_2018.fasta.gz
    sha256: bf5b4468f0a1a4112ab9629e8cb324c9da5c6ed22f22dde6f7dfda5fc6940dd6
    role: annotation
  - url: https://raw.githubusercontent.com/statOmics/MSqRobSum/6e55c55c75e874fcf49c86d78927c46f5c327832/inst/extdata/human_up000005640_sp_7_06_2018.fasta.gz
    sha256: b65295c0532e5d5db22e406e52c97c783d8108987a88c5e9c564334fa7ac1a79
    role: annotation
control: a
contrasts: [[b, a], [c, b], [e, d]]
truth:
  unit: "% of the protein"
  leave_out_mixed: true
  spikes:
    - description: _ECOLI
      amounts: {a: 3, b: 4.5, c: 6, d: 7.5, e: 9}
