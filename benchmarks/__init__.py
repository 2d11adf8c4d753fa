"""Benchmarks of mtkit: run ``python -m benchmarks``."""
