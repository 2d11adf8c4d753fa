"""What a table means: where its data start, and which columns are values, axes or labels."""
