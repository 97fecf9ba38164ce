"""GIS layers, as plain `features`.

`gis` reads their files. `fields` and `meanings` say what they hold, and `match` ties them to an INP's network.
"""
