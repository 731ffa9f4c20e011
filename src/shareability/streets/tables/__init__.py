"""Make a network of a table of nodes and a table of links. Every kind of map but OSM is read this way.

`layout` gives the columns their roles. The other modules parse the columns by role, and `unused` names the
columns that were left over and might matter. `assemble` calls them in order.
"""
