"""What the command line, Processing and the dock share: a `setup`, its `declarations`, `loading` and `running`.

Only `loading`, `opening` and `running` import numpy, so that options can be listed before it is installed.
"""
