"""From search output to accepted peptides and their proteins.

The ways in are `as_observations`, in species.py, and `assign_proteins`, in shared_peptides.py. xtandem.py searches.
"""
