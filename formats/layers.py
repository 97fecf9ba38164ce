"""Networks from GIS layers, with or without an INP file: what the rest of the package imports."""

from .features import Feature, Layer
from .ids import clean_id
from .layer_fields import FieldMap, guess_fields
from .layer_match import Match, match_layers
from .layer_network import DEFAULT_TOLERANCE, network_from_layers

__all__ = [
    "DEFAULT_TOLERANCE",
    "Feature",
    "FieldMap",
    "Layer",
    "Match",
    "clean_id",
    "guess_fields",
    "match_layers",
    "network_from_layers",
]
