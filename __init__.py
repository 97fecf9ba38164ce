"""Leak Locator: where to look for a leak in a water network."""

__version__ = "0.1.0"
