"""Wu, He and Jiang 2013, Prog Biochem Biophys 40:281: a review, whose claims are tested on data with known truth.

indices.py and trials.py try its indices and its tests, and findings.py gathers the evidence.
"""
