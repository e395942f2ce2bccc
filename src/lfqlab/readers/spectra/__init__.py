"""Files of spectra, one module a format. The way in is `open_spectra`, in scans.py."""
