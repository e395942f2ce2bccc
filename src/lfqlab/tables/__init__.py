"""The tables that pass between the stages. columns.py names their columns; files.py writes and reads them."""
