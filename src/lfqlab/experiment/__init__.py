"""Parsed tables and a sheet become an `Experiment`. The way in is `prepare`, in prepare.py.

from_manifest.py takes the files of a dataset through the same steps, and from_spectra.py is the stage `quantify`.
"""
