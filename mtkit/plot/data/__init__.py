"""Pictures of the data behind a tree, with its features in colour."""
