"""Scenarios: the study with some keys changed, run on every day and seed, and compared with intervals."""
