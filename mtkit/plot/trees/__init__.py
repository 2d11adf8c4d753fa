"""Pictures of a tree by itself, and the layouts and strokes that others build on."""
