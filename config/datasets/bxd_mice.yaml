format_version: 1
title: Mice on chow or on a high-fat diet, by precursor; an excerpt of about a hundred proteins
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: biological
citation: The BXD mouse ageing study, through the example data of the R package proBatch
licence: GPL-3
files:
  - url: https://raw.githubusercontent.com/symbioticMe/proBatch/524249ee9db539ca0e93442ca698bb14cf827d90/data/example_proteome.rda
    sha256: f9034350caedf8aa532b315c58445b8707c630de11dc43806ea8d73d4d27f9ca
    # m_score is true where a value was requantified, and not detected.
    columns: {run: FullRunName, protein: Protein, peptide: peptide_group_label, ion_abundance: Intensity, excluded: m_score}
    exclude: BOVIN|iRT  # standards
  - url: https://raw.githubusercontent.com/symbioticMe/proBatch/524249ee9db539ca0e93442ca698bb14cf827d90/data/example_sample_annotation.rda
    sha256: d1b228c708612921136563b3bbe9255f017a04d2f7bc990a062413c05089f43c
    role: samples
    columns: {run: FullRunName, condition: Diet, batch: MS_batch, sample: EarTag}
    first_of: sample  # a few mice were run again in other batches
control: CD
alike: [{condition: CD, batch: Batch_3}]
