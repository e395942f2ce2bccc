"""Every rule's script. The rule's `code` names the function that does the work, in lfqlab.project.jobs."""

import sys

from lfqlab.project.job import Job
from lfqlab.project.worker import run

sys.exit(run(Job.of(snakemake)))
