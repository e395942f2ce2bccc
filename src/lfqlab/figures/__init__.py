"""The figures: a module for each paper, and those of a comparison: volcano.py, heat_map.py and quality.py.

A paper's figure starts from `panels`, in style.py, and a comparison's from `print_panels`, in printed.py.
"""
