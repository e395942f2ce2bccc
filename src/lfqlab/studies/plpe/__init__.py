"""The vignette of the R package PLPE (Cho et al. 2007): paired tests with pooled errors.

vignette.py repeats its steps, and pages.py sets the results beside the printed ones.
"""
