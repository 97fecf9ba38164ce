"""Everything that imports QGIS, Qt or pyqtgraph."""
