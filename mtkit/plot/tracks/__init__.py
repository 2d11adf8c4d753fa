"""Pictures of features through time."""
