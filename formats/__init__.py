"""Files in and out. Units and encodings end here. No Qt or QGIS."""
