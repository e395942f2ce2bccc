"""Leitch, Mitra and Sadygov 2012, Stat Interface 5: quasi-Poisson, negative binomial and QSpec.

counts.py and rollup.py make the table of counts, and models.py fits it. The rest make tables and findings.
"""
