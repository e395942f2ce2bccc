"""What the rules in workflow/rules/ use: plan.py chooses the datasets, and job.py is the frame of every script."""
