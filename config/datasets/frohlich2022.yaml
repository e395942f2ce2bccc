format_version: 1
title: E. coli at three levels in patients' lymph nodes, by DIA and by protein
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: biological
citation: >-
  Fröhlich et al. 2022, "Benchmarking of Analysis Strategies for Data-Independent Acquisition Proteomics Using a
  Large-Scale Dataset Comprising Inter-Patient Heterogeneity"; OpenSWATH table from the Kreutz lab
licence: MIT
files:
  - url: https://raw.githubusercontent.com/kreutz-lab/dia-benchmarking/f974c98230f906796b16d842af3a98c384a7501c/data/TRICComparison/Proteinexpressionmatrix_MaxQuant_TRIC_0_01_max-fdr-quality.txt
    sha256: 2d5fad0b0873e054b0664de11196f074ccfb77a2600effcf54774bbfd478d1c3
    measure: ion
  - url: https://raw.githubusercontent.com/kreutz-lab/dia-benchmarking/f974c98230f906796b16d842af3a98c384a7501c/data/TranslationOSWProteinNamesToUniprotEntry/OSW_MaxQuant_tric_unique_mappedProteins_20220203.tsv
    sha256: 1e84b8a68c58007bd19b7cfb70f14a389d51d9d37f3803b9198e2e9bd23cde5f
    role: annotation
    columns: {protein: Entry, description: Entry name}
control: 1-25
contrasts: [[1-12, 1-25], [1-6, 1-12]]
truth:
  spikes:
    - description: _ECOLI
      amounts: {none: 0, 1-25: 1, 1-12: 2.1705, 1-6: 4.341}  # the authors correct 1:12 over 1:25 to 1.118 in log2
