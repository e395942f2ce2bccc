title: The leaderboard
exhibits:  # those without analyses are of all the datasets together
  - {file: power_and_fdp.png}
  - {file: ranking.tsv, with: [head_to_head.tsv, timings.tsv]}
  - {file: by_kind.tsv}
  - {file: nominal_against_realised.png}
  - {file: true_positives_against_fdp.png}
  - {file: calibration.tsv}
  - {file: leaderboard.tsv}
  - {file: left_out.tsv}
  - {file: observed_against_expected.png, analyses: [truth]}
  - {file: truth_check.tsv, analyses: [truth]}
