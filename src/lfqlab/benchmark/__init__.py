"""Judging methods. On spike-ins the way in is `score`, in contrasts.py, and summary.py ranks its results.

On cohorts it is `score_cohort`, in cohorts.py, and cohort_summary.py sums those up. advice.py is `lfqlab advise`.
"""
