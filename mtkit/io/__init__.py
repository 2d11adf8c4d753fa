"""Files: saved objects, Newick, and the tables, arrays and images that trees are built from."""
