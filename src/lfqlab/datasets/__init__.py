"""The workflow's datasets: manifest.py describes one, locate.py finds its files, and dataset.py holds it prepared."""
