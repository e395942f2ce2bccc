"""Tables of counts and intensities, one module a program."""
