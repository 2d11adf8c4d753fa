"""Pictures of trees, couplings and matrices.

`layout` and `captions` work out what to show, and the other modules draw it with matplotlib.
Nothing is imported here, so that a plain-text repr never waits for matplotlib.
"""
