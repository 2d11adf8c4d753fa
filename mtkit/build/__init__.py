"""From data to merge trees: one graph-to-tree core under thin front ends."""

from .array import from_array
from .clusterings import from_linkage
from .convert import from_higra, from_networkx, to_networkx
from .distances import from_distances
from .graph import from_graph, from_simplex_tree
from .mesh import from_mesh
from .points import from_points

__all__ = [
    "from_array",
    "from_distances",
    "from_graph",
    "from_higra",
    "from_linkage",
    "from_mesh",
    "from_networkx",
    "from_points",
    "from_simplex_tree",
    "to_networkx",
]
