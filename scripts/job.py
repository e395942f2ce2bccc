"""Every rule's script. The rule's `code` names the function that does the work, in lfqlab.workflow.jobs."""

import sys

from lfqlab.workflow.job import Job
from lfqlab.workflow.worker import run

sys.exit(run(Job.of(snakemake)))
