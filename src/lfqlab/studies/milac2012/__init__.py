"""Milac, Randolph and Wang 2012, Stat Interface 5:75: spectral count against ion abundance.

rollup.py and tau.py are the paper's pipeline. The other modules make its tables and findings from their results.
"""
