format_version: 1
title: Cerebrospinal fluid of people with Alzheimer's disease and of controls, from four sites, by protein
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: biological
citation: Bader et al. 2020, doi 10.15252/msb.20199356; tables from the Python package njab
licence: MIT
files:
  - url: https://raw.githubusercontent.com/RasmussenLab/njab/00a48f214489cf61994e514c2f88e47eb99f17ee/docs/tutorial/data/alzheimer/proteome.csv
    sha256: 9fbcdeb0131e1d24ee8ed0212a2ac9b4201ad4b6ac39da3c80c966d2b620cab2
    measure: ion
  - url: https://raw.githubusercontent.com/RasmussenLab/njab/00a48f214489cf61994e514c2f88e47eb99f17ee/docs/tutorial/data/alzheimer/meta.csv
    sha256: bb73c7b8ac3ae12bca6a35eb470d000bbc045497c96beb34efd0fc2ba13c5220
    role: samples
    columns: {run: Sample ID, condition: _primary biochemical AD classification, batch: _collection site}
control: biochemical control
alike: [{condition: biochemical control, batch: Berlin}]
