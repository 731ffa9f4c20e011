"""Read or download OpenStreetMap's roads, and reduce them to a graph of intersections."""
