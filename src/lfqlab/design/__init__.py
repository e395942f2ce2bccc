"""From a sample sheet to what a test needs to know of its samples."""
