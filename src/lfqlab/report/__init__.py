"""The HTML reports, each one file that opens offline, and the workbook.

comparison.py makes the page of `lfqlab compare`. papers.py and by_dataset.py make the workflow's pages.
"""
