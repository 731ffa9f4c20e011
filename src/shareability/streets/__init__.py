"""Turn a map of any kind into a directed graph of intersections.

`build` finds the module of `formats` that reads the map, and `clean` makes the result strongly connected.
"""
