"""One function for each kind of job. Each takes a `Job`, reads its inputs and writes its outputs."""
