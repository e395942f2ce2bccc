"""From a sample sheet to what a test needs to know of its samples.

The way in is `read_samples`, in sheet.py. questions.py says what is asked, and model.py makes the `Design`.
"""
