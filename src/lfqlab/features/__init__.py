"""Measuring ion abundances in spectra, and aligning runs. The way in is `quantify_matches`, in quantify.py."""
