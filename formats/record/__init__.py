"""The utility's record of its leaks, which outlives runs.

`entries` are kept in a `geopackage`. `keeping` changes them, also on a command's `requests`, and
`history` keeps each change. `informing` tells a run of them, and `summary` scores them.
"""
