title: The datasets' own comparisons
exhibits:
  - {file: summary.tsv, analyses: [compare], with: [results.tsv]}
  - {file: volcano.png, analyses: [compare]}
  - {file: p_values.png, analyses: [compare]}
  - {file: missing_values.png, analyses: [compare]}
  - {file: run_correlations.png, analyses: [compare]}
