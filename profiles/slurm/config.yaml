# Needs the extra: pip install ".[slurm]". The larger rules state their own memory and run time.
executor: slurm
jobs: 50
keep-going: true
latency-wait: 30
default-resources:
  mem_mb: 2000
  runtime: 30
  # slurm_partition: your_partition
  # slurm_account: your_account
