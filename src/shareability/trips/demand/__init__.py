"""From the trips that were recorded to the trips that are studied."""
