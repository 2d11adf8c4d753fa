"""Safe reading and writing of bytes, JSON and CSV, which knows nothing about trees."""
