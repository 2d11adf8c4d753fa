"""Exact interleaving distances between merge trees, with the couplings that explain them."""

import importlib as _importlib
import typing as _typing

from . import datasets
from ._version import __version__
from .build import (
    from_array,
    from_distances,
    from_graph,
    from_higra,
    from_linkage,
    from_mesh,
    from_networkx,
    from_points,
    from_simplex_tree,
    to_networkx,
)
from .coupling import Coupling, CouplingSide, Role
from .errors import (
    CouplingError,
    InexactWarning,
    InputError,
    InputTypeError,
    InterleavingError,
    MissingDependencyError,
    MtkitError,
    ReadingWarning,
)
from .interleaving import Interleaving, Point, TreeMap
from .matches import Match, match
from .pairwise import DistanceMatrix, Neighbours, nearest, pairwise
from .pruning import Pruning, prune
from .reasons import Reason
from .solvers.bottleneck import bottleneck
from .solvers.bounds import bounds, bounds_model, estimate
from .solvers.exact import distance, within
from .solvers.geodesic import interpolate
from .solvers.labelled import labelled_distance
from .solvers.result import Result
from .tree import MergeTree

# Public names whose modules load on first use, because their dependencies are slow to import.
_LAZY: dict[str, str] = {
    "Centre": ".series",
    "CouplingEditor": ".notebook.coupling_editor",
    "CouplingWidget": ".notebook.coupling_widget",
    "Data": ".io.data",
    "FiltrationWidget": ".notebook.filtration_widget",
    "InterleavingDistance": ".estimators",
    "MatrixWidget": ".notebook.matrix_widget",
    "MergeTreeTransformer": ".estimators",
    "PruningWidget": ".notebook.pruning_widget",
    "TrackWidget": ".notebook.track_widget",
    "as_tree": ".inputs",
    "as_trees": ".inputs",
    "centre": ".series",
    "from_newick": ".io.newick",
    "load": ".io.saved",
    "plot_centre": ".plot.centre",
    "plot_coupling": ".plot.coupling",
    "plot_interleaving": ".plot.interleaving",
    "plot_match": ".plot.match",
    "plot_matrix": ".plot.matrix",
    "plot_pruning": ".plot.pruning",
    "plot_regions": ".plot.regions",
    "plot_track_graph": ".plot.tracks",
    "plot_tracks": ".plot.tracks",
    "plot_tree": ".plot.tree",
    "read_data": ".io.reading",
    "save": ".io.saved",
    "to_newick": ".io.newick",
    "track": ".series",
}

# The transformers are left out, so that `import *` works without scikit-learn.
__all__ = [
    "Centre",
    "Coupling",
    "CouplingEditor",
    "CouplingError",
    "CouplingSide",
    "CouplingWidget",
    "Data",
    "DistanceMatrix",
    "FiltrationWidget",
    "InexactWarning",
    "InputError",
    "InputTypeError",
    "Interleaving",
    "InterleavingError",
    "Match",
    "MatrixWidget",
    "MergeTree",
    "MissingDependencyError",
    "MtkitError",
    "Neighbours",
    "Point",
    "Pruning",
    "PruningWidget",
    "ReadingWarning",
    "Reason",
    "Result",
    "Role",
    "TrackWidget",
    "TreeMap",
    "__version__",
    "as_tree",
    "as_trees",
    "bottleneck",
    "bounds",
    "bounds_model",
    "centre",
    "datasets",
    "distance",
    "estimate",
    "from_array",
    "from_distances",
    "from_graph",
    "from_higra",
    "from_linkage",
    "from_mesh",
    "from_networkx",
    "from_newick",
    "from_points",
    "from_simplex_tree",
    "interpolate",
    "labelled_distance",
    "load",
    "match",
    "nearest",
    "pairwise",
    "plot_centre",
    "plot_coupling",
    "plot_interleaving",
    "plot_match",
    "plot_matrix",
    "plot_pruning",
    "plot_regions",
    "plot_track_graph",
    "plot_tracks",
    "plot_tree",
    "prune",
    "read_data",
    "save",
    "to_networkx",
    "to_newick",
    "track",
    "within",
]


def load_ipython_extension(shell: _typing.Any) -> None:
    """Register the %mtdist magic. IPython calls this on ``%load_ext mtkit``."""
    from .notebook.magic import MtkitMagics

    shell.register_magics(MtkitMagics)


def __getattr__(name: str) -> _typing.Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'mtkit' has no attribute {name!r}")
    return getattr(_importlib.import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY})
