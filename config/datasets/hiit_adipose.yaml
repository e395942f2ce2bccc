format_version: 1
title: Adipose tissue of lean, obese and diabetic people before and after training, by protein
provenance: stand-in
measures: [ion]
acquisition: dia
replicates: biological
citation: The HIIT adipose project of fpm-cbmr, doi 10.1126/sciadv.adi7548
licence: none stated
files:
  - url: https://raw.githubusercontent.com/fpm-cbmr/HIIT_adipose_project/c63dd02a3c840c7dba8352c1d3187bf08e786cdb/data-raw/diann-output.pg_matrix.tsv
    sha256: 70b84f5709982c2007f79953cb51f5ae53ac8ba4b41202cdeabb79dbfb10014b
  - url: https://raw.githubusercontent.com/fpm-cbmr/HIIT_adipose_project/c63dd02a3c840c7dba8352c1d3187bf08e786cdb/data/File_names.txt
    sha256: bf31f9a975942aaa731b551581a59206724b2a642d612b6ab008a0da45e22443
    role: samples
    header: [run, label]
    split:
      run: (?P<run>[^\\]+)\.raw$
      label: (?P<condition>.+)_training_(?P<subject>\d+)
    leave_out: {run: _23$}  # as its authors do
contrasts: [[Obese_Post, Obese_Pre], [Obese_Pre, Lean_Pre], [T2D_Pre, Lean_Pre]]
control: Lean_Pre
alike: [{condition: Lean_Pre}]
