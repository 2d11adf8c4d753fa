"""Distances between merge trees, and bounds on them."""
