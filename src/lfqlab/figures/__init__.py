"""Figures. Each function takes tables and a label for the dataset, and starts from `panels`, in style.py."""
