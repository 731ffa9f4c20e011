"""Estimate each segment's time by hour, and find the shortest times between intersections."""
