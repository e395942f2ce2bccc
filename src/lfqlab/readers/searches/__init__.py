"""Search engines' matches, one module a format."""
