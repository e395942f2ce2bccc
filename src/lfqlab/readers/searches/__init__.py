"""Search engines' matches, one module a format. `FORMATS`, one folder up, is the way in."""
