"""Files of spectra, one module a format."""
