"""The one way in. Files and a sheet become an `Experiment`, for the commands and for the workflow's datasets alike.

reading.py reads each file and filters its identifications; build.py joins them, assigns proteins, and leaves out what
is not the sample's own. from_files.py and from_manifest.py only say which files those two steps are given.
"""
