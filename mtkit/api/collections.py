"""The public functions that take many inputs."""

from typing import TYPE_CHECKING, Any, Literal

from .. import series
from .._files.disk import PathLike
from ..pairwise import DistanceMatrix, Neighbours, matrix, neighbours
from ..series import Centre
from .converting import collections, one_and_many

if TYPE_CHECKING:
    import pandas


def pairwise(
    trees: Any,
    others: Any = None,
    n_jobs: int | None = None,
    *,
    method: str = "exact",
    time_limit: float | None = 10.0,
    tolerance: float = 0.0,
    max_leaves: int | None = 15,
    checkpoint: PathLike | None = None,
    progress: bool = True,
    **options: Any,
) -> DistanceMatrix:
    """Return the distances between all pairs of trees.

    Parameters
    ----------
    trees : list or dict of MergeTree or data
        The rows. The keys of a dict, or the index of a pandas Series, name them.
    others : list or dict of MergeTree or data, optional
        The columns. By default, `trees` are compared among themselves.
    n_jobs : int, optional
        The number of processes; -1 for all cores. By default one, or what an enclosing
        `joblib.parallel_config` says. A job of a second or so starts no workers.
    method : {"exact", "bounds", "bottleneck", "wasserstein", "total", "labelled"}, default "exact"
        Where the entries come from: for the interleaving distance, `distance` or `bounds`; or else
        `bottleneck`, `wasserstein` of order 1, `total_distance`, or `labelled_distance`, which
        goes by the leaves' names if they have any.
    time_limit : float or None, default 10.0
        Seconds for each pair, for the methods that search: "exact", "bounds" and "total".
    tolerance : float, default 0.0
        As in `distance`.
    max_leaves : int or None, default 15
        As in `bounds`.
    checkpoint : path, optional
        A file that records the work as it is done. The same call resumes from it.
    progress : bool, default True
        Whether to show a bar once the job has taken a second.
    **options
        As for `as_trees`, where an input is data and not yet a tree.

    Returns
    -------
    DistanceMatrix

    Warns
    -----
    InexactWarning
        Once, with the number of pairs that are only intervals. See `DistanceMatrix.refine`.

    See Also
    --------
    nearest : The closest trees, without most of the distances.
    plot_matrix : Draw the result.

    Notes
    -----
    Each entry is a proven interval, and NumPy reads the matrix as its upper ends. Check `exact`
    before relying on small differences.

    Examples
    --------
    >>> from mtkit import MergeTree
    >>> trees = {name: MergeTree([2, 2, -1], [0, 1, top]) for name, top in zip("abc", [4, 5, 7])}
    >>> matrix = pairwise(trees)
    >>> matrix
    <DistanceMatrix: 3 × 3, all exact (method 'exact')>
    >>> matrix.upper.tolist()
    [[0.0, 1.0, 3.0], [1.0, 0.0, 2.0], [3.0, 2.0, 0.0]]
    >>> matrix.result("a", "b").coupling.cost
    1.0
    """
    trees, others = collections({"trees": trees, "others": others}, options)
    return matrix.pairwise(
        trees, others, n_jobs, method, time_limit, tolerance, max_leaves, checkpoint, progress
    )


def nearest(
    query: Any,
    trees: Any,
    k: int = 1,
    *,
    method: str = "exact",
    time_limit: float | None = 10.0,
    progress: bool = True,
    **options: Any,
) -> Neighbours:
    """Return the k trees nearest to a query, by default in the interleaving distance.

    The answer is that of sorting all the distances, with ties in the order of `trees`. Only the
    trees that lower bounds cannot rule out are solved.

    Parameters
    ----------
    query : MergeTree or data
        The tree whose neighbours are wanted.
    trees : list or dict of MergeTree or data
        Where to look.
    k : int, default 1
        How many to return.
    method : str, default "exact"
        As in `pairwise`.
    time_limit : float or None, default 10.0
        Seconds for each pair that is solved.
    progress : bool, default True
        Whether to show a count once the search has taken a second.
    **options
        As for `as_trees`, where an input is data and not yet a tree.

    Returns
    -------
    Neighbours

    Warns
    -----
    InexactWarning
        If a pair that may be among the nearest has only an interval.

    See Also
    --------
    pairwise : All the distances.

    Examples
    --------
    >>> from mtkit import MergeTree
    >>> trees = [MergeTree([2, 2, -1], [0, 1, top]) for top in (9, 4, 7, 20)]
    >>> nearest(MergeTree([2, 2, -1], [0, 1, 6]), trees, k=2)
    <Neighbours: '2' at 1, '1' at 2 (exact)>
    """
    query, trees = one_and_many(query, trees, options)
    return neighbours.nearest(query, trees, k, method, time_limit, progress)


def centre(
    trees: Any,
    time_limit: float | None = 10.0,
    progress: bool = True,
    *,
    labels: Literal["names"] | None = None,
    **options: Any,
) -> Centre:
    """Return a tree whose largest distance to some trees is as small as can be found.

    It has at most twice as many leaves as the largest of them, and only the branches that the
    radius calls for. Unless time runs out, it is no worse a centre than any of the trees.

    Parameters
    ----------
    trees : list or dict of MergeTree or data
        The ensemble. The keys of a dict, or the index of a pandas Series, name the trees.
    time_limit : float or None, default 10.0
        Seconds for the whole search. With None, it goes on until it makes no more progress. It
        does not apply with `labels`, which needs no search.
    progress : bool, default True
        Whether a run of more than a second shows its interval on standard error.
    labels : "names", optional
        Use the labelled distance, which pairs the leaves that have equal `MergeTree.labels`. All
        trees must have the same names on their leaves. The centre then keeps every leaf, and is
        optimal with no search, by Yan, Wang, Munch, Gasparovic and Wang (arXiv:1908.00113).
    **options
        As for `as_trees`, where an input is data and not yet a tree.

    Returns
    -------
    Centre

    Warns
    -----
    InexactWarning
        If time ran out before the trees were all compared. The interval holds even so.

    See Also
    --------
    plot_centre : Draw it, with how each branch varies.
    interpolate : A tree between two.

    Notes
    -----
    A centre is not a mean: it depends on the most extreme trees, so one outlier moves it.

    References
    ----------
    L. Yan, Y. Wang, E. Munch, E. Gasparovic and B. Wang. A structural average of labeled merge
    trees for uncertainty visualization. arXiv:1908.00113, 2019.

    Examples
    --------
    >>> from mtkit import MergeTree
    >>> trees = {name: MergeTree([2, 2, -1], [0, 1, top]) for name, top in zip("abc", [7, 8, 9])}
    >>> middle = centre(trees)
    >>> middle
    <Centre of 3 trees: radius 1, the least possible; set by 'a', 'c'>
    >>> middle.tree.height.tolist(), middle.distances.tolist()
    ([0.0, 1.0, 8.0], [1.0, 0.0, 1.0])
    """
    (trees,) = collections({"trees": trees}, options)
    return series.centre(trees, time_limit, progress, labels)


def track(
    trees: Any,
    near: float | None = None,
    progress: bool = True,
    *,
    reach: float | None = None,
    memory: int | None = None,
    **options: Any,
) -> "pandas.DataFrame":
    """Follow features through a series of frames, and return a table like trackpy's.

    Each leaf is a feature, so prune the trees first to leave out the noise. Features of
    consecutive frames are linked by how alike they are in place, value and direction of travel. A
    *track* is a chain of linked features.

    Parameters
    ----------
    trees : list or dict of MergeTree or data
        A tree for each frame, all from one grid or from points in one space. They are taken in the
        order of their times, if they have any, and else as they are given.
    near : float, optional
        The furthest that a feature moves from one frame to the next, in grid steps or in the units
        of the points, and across the seam of a periodic axis. By default, the usual distance from a
        leaf to the next within a frame.
    progress : bool, default True
        Whether to show a bar once the job has taken a second.
    reach : float, optional
        In place of `near`: the same in the units of a grid's coordinates or spacing. With latitude
        and longitude, it is in degrees of a great circle.
    memory : int, optional
        How many frames in a row a feature may be missing from, and keep its track; by default
        none. Once it is given, frames that uneven times leave out count as missing too.
    **options
        As for `as_trees`, where an input is data and not yet a tree.

    Returns
    -------
    pandas.DataFrame
        A row for each feature of each frame, with `frame`, `track`, the columns of
        `MergeTree.to_frame`, and `time` if the frames have times; and, the same in all the rows of
        a track, `first_frame`, `last_frame`, `splits_from` and `merges_into`. The last two hold a
        track, or are missing. ``attrs`` has the `near` or the `reach` that was used.

    Warns
    -----
    ReadingWarning
        If the frames are out of order or unevenly spaced, if steps of the grid are a poor measure
        of distance, or if the default `near` lets a track jump.

    See Also
    --------
    plot_tracks, plot_track_graph, TrackWidget : Show the table.
    prune : Leave out the noise first.

    Notes
    -----
    Each step is one assignment, whose costs are learnt from the most persistent features. The
    links are a best guess; nothing about them is proven.

    References
    ----------
    J. Crocker and D. Grier. Methods of digital video microscopy for colloidal studies. Journal of
    Colloid and Interface Science 179, 1996.

    Examples
    --------
    >>> import mtkit as mt
    >>> signals = [[0, 9, 0, 0, 7, 0], [0, 0, 9, 5, 7, 0], [0, 0, 0, 9, 0, 0]]
    >>> table = track([mt.from_array(x, superlevel=True) for x in signals], near=1)
    >>> table[["frame", "track", "sample", "last_frame", "merges_into"]]
       frame  track  sample  last_frame  merges_into
    0      0      0       1           2         <NA>
    1      0      1       4           1            0
    2      1      0       2           2         <NA>
    3      1      1       4           1            0
    4      2      0       3           2         <NA>
    """
    (trees,) = collections({"trees": trees}, options)
    return series.track(trees, near, progress, reach, memory)


center = centre
