"""From an experiment to results: designs.py, then the stages rollup.py and fit.py.

compare.py has the whole chain, in a row. of_dataset.py runs the same stages on all the contrasts of a dataset.
"""
