"""Tables of counts and intensities: a module for each program, or a declaration in declared.py.

generic.py reads any other table. `FORMATS`, one folder up, is the way in.
"""
