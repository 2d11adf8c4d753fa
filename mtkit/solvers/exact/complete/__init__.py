"""Searches that always end with a matching or a refutation, but only on few pairs."""
