keep-going: true  # a job that fails, such as a download, stops only what needs it
rerun-incomplete: true  # a job that was killed is simply run again
scheduler: greedy  # the jobs are many and short; a solver would cost more than it saves
quiet: [rules, host]  # some jobs have hundreds of inputs; progress and errors still show
# Snakemake looks for jobs again once a timespan for every job that it has started. At its default of a second, that
# takes a whole core after a few hundred jobs.
max-jobs-per-timespan: 100000/30m
