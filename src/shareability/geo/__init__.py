"""Distances on the globe, and coordinate systems."""
