"""What all formats stand on: encodings, cells, rows, tables and XML."""
