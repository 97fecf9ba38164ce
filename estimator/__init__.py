"""The mathematics: arrays in SI units in, arrays out. No files, Qt or QGIS."""
