# Needs the extra: pip install ".[slurm]". Each rule states its own threads, memory and run time.
executor: slurm
jobs: 50
latency-wait: 30
default-resources:
  mem_mb: 2000
  runtime: 30
  # slurm_partition: your_partition
  # slurm_account: your_account
