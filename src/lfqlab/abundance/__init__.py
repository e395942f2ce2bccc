"""Filters, rollup, normalisation and abundance indices. The way in is `quantities_of`, in quantities.py.

These work on a matrix: a table of elements by runs, indexed by protein, then peptide, then species, as far as its level
goes. A cell that was not observed is missing.
"""
