"""What all formats stand on. The ways in are `open_table`, in table.py, and `open_xml`, in xml.py."""
