"""What the workflow needs around its rules: configuration, the plan of a run, and the frame of a job."""
