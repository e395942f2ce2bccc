"""Judging methods against known truth: scores, ranks, outside methods, and advice."""
