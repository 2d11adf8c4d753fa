"""Merge trees of point clouds."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Ints
from .._checks import LARGEST_HEIGHT, one_of, real_array, require_finite
from .._remedies import option
from ..errors import InputError, InputTypeError, warn_of_input
from ..tree import MergeTree
from ..tree.description import Description, latitude_first
from ..tree.domain import Domain, private
from .cautions import warn_of_columns
from .core import graph_tree, item_labels
from .describing import column_axes, described
from .distances import is_distance_matrix
from .neighbours import neighbour_tree
from .prim import euclidean_tree, improvements, prim
from .spanning import Edges

# The norms that a k-d tree can search, by their exponent.
_EXPONENTS = {"euclidean": 2.0, "minkowski": 2.0, "cityblock": 1.0, "chebyshev": np.inf}
# In a normed space two balls touch when their radius is half the distance between their centres.
_NORMS = (*_EXPONENTS, "seuclidean", "mahalanobis")
# SciPy fits these metrics to the points of each call, so they are fitted once here, by any name.
_ALIASES = {"se": "seuclidean", "s": "seuclidean", "mahal": "mahalanobis", "mah": "mahalanobis"}
# scikit-learn's names. Points never hold NaN, so its "nan_euclidean" is the plain one.
_ALIASES |= {"l1": "cityblock", "manhattan": "cityblock", "l2": "euclidean", "p": "minkowski"}
_ALIASES |= {"infinity": "chebyshev", "nan_euclidean": "euclidean"}

FEW_POINTS = 200
FEW_DIMENSIONS = 7


def from_points(
    X: ArrayLike,
    filtration: Literal["rips", "cech"] = "rips",
    metric: str | Callable[..., float] = "euclidean",
    *,
    metric_params: Mapping[str, Any] | None = None,
    labels: Iterable[Any] | None = None,
) -> MergeTree:
    """Return the merge tree of a point cloud: its single-linkage dendrogram.

    Parameters
    ----------
    X : array_like of shape (n, d)
        One point a row, in any dimension.
    filtration : {"rips", "cech"}, default "rips"
        With "rips", a height is the *distance* between two points. With "cech", it is the
        *radius* at which their balls touch: half the distance, and not squared as GUDHI's is.
    metric : str or callable, default "euclidean"
        Any metric of `scipy.spatial.distance.cdist`, also by scikit-learn's name for it, or
        "haversine" for latitude and longitude in radians, in that order unless their names tell.
        "cech" needs one that comes from a norm.
    metric_params : dict, optional
        Arguments of the metric, such as ``{"p": 3}`` for "minkowski".
    labels : sequence, optional
        A name for each point.

    Returns
    -------
    MergeTree
        The leaves are the points in order, all at height 0; points at distance 0 share the leaf
        of the first of them. The `source` of a merge is one of the two points that cause it.

    Warns
    -----
    ReadingWarning
        If `X` looks like a distance matrix, which `from_distances` takes, or is a data frame with
        a column named like ids, classes or a time, which `as_tree` would set aside.

    See Also
    --------
    from_distances : The same from a matrix.
    from_linkage : Other ways of clustering.

    Notes
    -----
    The tree is the dendrogram of single linkage. It is exact, and no matrix of distances is stored.

    Examples
    --------
    >>> X = [[0, 0], [3, 4], [3, 5]]
    >>> from_points(X)
    <MergeTree: 3 leaves, distance 0 to 5>
    >>> from_points(X, "cech")
    <MergeTree: 3 leaves, radius 0 to 2.5>
    """
    one_of(filtration, "filtration", ("rips", "cech"))
    points = _checked_points(X)
    warn_of_columns(X, "a coordinate")
    if is_distance_matrix(points):
        warn_of_input(
            "the points are square and symmetric with zeros on the diagonal, like a distance "
            "matrix; if they are one, use " + option("kind", "distances", python="from_distances")
        )
    names = item_labels(labels, len(points), "points")
    if isinstance(metric, str):
        metric = _ALIASES.get(metric.lower(), metric.lower())
    elif not callable(metric):
        raise InputTypeError(f"metric must be a name or a function, not {metric!r:.40}")
    if metric == "precomputed":
        raise InputError("from_points takes coordinates; for distances, use from_distances")
    if not isinstance(metric_params, Mapping | None):
        raise InputTypeError(f"metric_params must be a dict, not {metric_params!r:.40}")
    params = dict(metric_params or {})
    if filtration == "cech" and (metric not in _NORMS or _exponent(metric, params) < 1):
        raise InputError(
            f"the Čech filtration needs a norm ({', '.join(_NORMS)}; p at least 1), and "
            f"{metric!r:.40} is not known to be one; leave out "
            + option("cech", True, python="filtration='cech'")
        )

    axes = column_axes(X, points.shape[1])
    if metric in _EXPONENTS and not params:
        edges = _norm_tree(points, str(metric))
    elif metric == "haversine" and not params:
        edges = _great_circle_tree(points[:, latitude_first(axes)] if axes else points)
    else:
        edges = _metric_tree(points, metric, params)
    if filtration == "cech":
        edges = edges._replace(height=edges.height / 2)
    unit = "radius" if filtration == "cech" else "distance"
    description = Description(
        "points",
        axes,
        metric=metric if isinstance(metric, str) and not params else "other",
        frame=described(X).frame,
    )
    domain = Domain((len(points),), points=private(points))
    return graph_tree(np.zeros(len(points)), edges, description, domain, labels=names, unit=unit)


def _exponent(metric: Any, params: dict[str, Any]) -> float:
    return float(real_array(params.get("p", 2), "p").min()) if metric == "minkowski" else 2.0


def _checked_points(data: Any) -> Floats:
    points = real_array(data, "X")
    if not points.size:
        raise InputError(f"X is empty (shape {points.shape}); it needs at least one point")
    if points.ndim != 2:
        raise InputError(
            f"X has shape {points.shape}, but must have one row for each point; use "
            "X.reshape(-1, 1) for points on a line, or from_array for values on a grid"
        )
    require_finite(
        points, "X", "fill it in, or drop such points with the mask X[np.isfinite(X).all(axis=1)]"
    )
    return np.ascontiguousarray(points)


def _norm_tree(points: Floats, metric: str) -> Edges:
    """Return a minimum spanning tree under one of the norms in `_EXPONENTS`."""
    # Squares must not overflow or vanish, and a power of two changes no digit.
    exponent = int(np.frexp(np.abs(points).max())[1])
    shift = exponent - 400 if abs(exponent) > 400 else 0
    points, p = np.ldexp(points, -shift), _EXPONENTS[metric]
    count, dimension = points.shape
    if dimension == 1:
        order = np.argsort(points[:, 0], kind="stable")
        edges = Edges(order[:-1], order[1:], np.diff(points[order, 0]))
    elif count > FEW_POINTS and dimension <= FEW_DIMENSIONS:
        edges = neighbour_tree(points, p)
    elif count > FEW_POINTS and p == 2:
        edges = euclidean_tree(points)
    else:
        edges = _metric_tree(points, metric, {})
    return edges._replace(height=np.ldexp(edges.height, shift))


def _great_circle_tree(points: Floats) -> Edges:
    """Return a minimum spanning tree on the unit sphere. Chords rank pairs as arcs do."""
    if points.shape[1] != 2 or np.abs(points[:, 0]).max() > np.pi / 2 + 1e-6:
        raise InputError(
            "the metric 'haversine' needs two columns, latitude and then longitude, in radians; "
            "convert degrees with np.radians"
        )
    latitude, longitude = points.T
    ring = np.cos(latitude)
    on_sphere = np.column_stack(
        [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
    )
    tail, head, _ = _norm_tree(on_sphere, "euclidean")
    north, east = (np.sin((points[tail] - points[head]) / 2) ** 2).T
    half_chord = np.sqrt(np.clip(north + ring[tail] * ring[head] * east, 0, 1))
    return Edges(tail, head, 2 * np.arcsin(half_chord))


def _metric_tree(points: Floats, metric: Any, params: dict[str, Any]) -> Edges:
    """Return a minimum spanning tree under any metric, one row of distances at a time."""
    from scipy.spatial.distance import cdist

    points, ids = points.copy(), np.arange(len(points))

    def distances(last: int) -> Floats:
        try:
            return cdist(points[last : last + 1], points[:last], metric, **params)[0]
        except (ValueError, TypeError) as error:
            reason = str(error).partition("\n")[0]
            raise InputError(
                f"the metric {metric!r:.40} cannot be computed ({reason}); check it and "
                "metric_params against scipy.spatial.distance.cdist"
            ) from error

    def nearer(last: int, best: Floats) -> tuple[Ints, Floats]:
        row = distances(last)
        if not 0 <= row.min() <= row.max() <= LARGEST_HEIGHT:
            other = np.argmin((row >= 0) & (row <= LARGEST_HEIGHT))
            raise InputError(
                f"the metric {metric!r:.40} gives {row[other]} between points {ids[other]} and "
                f"{ids[last]}, which is no distance; drop those points, or choose another metric"
            )
        return improvements(row, best)

    if len(points) > 1:
        params = _fitted(points, metric, params)
    elif metric not in _NORMS:
        distances(0)  # a misspelt name is an error for one point too
    return prim(ids, nearer, points)


def _fitted(points: Floats, metric: Any, params: dict[str, Any]) -> dict[str, Any]:
    """Add the parameters that `pdist` would estimate from the whole cloud."""
    if metric == "seuclidean" and params.get("V") is None:
        return params | {"V": np.var(points, axis=0, ddof=1)}
    if metric == "mahalanobis" and params.get("VI") is None:
        covariance = np.atleast_2d(np.cov(points.T))
        if not np.isfinite(covariance).all() or np.linalg.cond(covariance) > 1e15:
            raise InputError(
                "the covariance of the points cannot be inverted, so 'mahalanobis' is undefined; "
                "drop dependent columns, or pass metric_params={'VI': ...}"
            )
        return params | {"VI": np.linalg.inv(covariance).T.copy()}
    return params
