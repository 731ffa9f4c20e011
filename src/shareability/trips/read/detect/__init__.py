"""Decide the layout of a trip file from its first rows and the settings. Nothing here parses the rest."""
