"""The public functions that compare two inputs."""

from typing import Any, Literal

from .. import differences, matches
from .._checks import one_of
from .._remedies import advice
from ..coupling import Coupling
from ..differences import Changes, TotalResult
from ..errors import InputError, InputTypeError
from ..matches import Match
from ..methods import Settings
from ..solvers import bottleneck as diagrams
from ..solvers import bounds as programs
from ..solvers import exact, geodesic, labelled
from ..solvers import wasserstein as transport
from ..solvers.result import Result
from ..tree import MergeTree
from .converting import input_names, refuse_options, two_trees


def distance(
    first: Any,
    second: Any,
    time_limit: float | None = 10.0,
    *,
    tolerance: float = 0.0,
    progress: bool = True,
    **options: Any,
) -> Result:
    """Return the interleaving distance between two merge trees, or a proven interval around it.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    time_limit : float or None, default 10.0
        Seconds after which to return the interval proven so far. None runs to the end.
    tolerance : float, default 0.0
        Stop once ``upper <= (1 + tolerance) * lower``.
    progress : bool, default True
        Whether a run of more than a second shows its interval on standard error.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    Result
        With a coupling that costs at most its upper end. Forests with different numbers of
        components are at distance inf.

    Warns
    -----
    InexactWarning
        If the result is an interval.

    See Also
    --------
    within : Ask about one threshold.
    bottleneck : A cheap lower bound.
    total_distance : Add up all the differences.
    changes : List what changed, and where.

    Notes
    -----
    The distance is set by the one worst difference, is in the units of the heights, and ignores
    position. It is NP-hard: the time depends on how many branches are over twice as long as it.

    References
    ----------
    D. Morozov, K. Beketayev and G. Weber. Interleaving distance between merge trees. 2013.

    M. Pegoraro. A graph-matching formulation of the interleaving distance between merge trees.
    AIMS Mathematics 10(6), 2025.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> G = MergeTree([2, 2, -1], [0, 2, 5])
    >>> result = distance(T, G)
    >>> result.upper, result.exact
    (1.0, True)
    >>> distance([0, 9, 2], [0, 7, 2], superlevel=True).upper
    2.0
    """
    names = input_names(first, second)
    first, second = two_trees(first, second, options)
    result = exact.distance(first, second, time_limit, tolerance, progress)
    result.input_names = names
    return result


def within(
    first: Any,
    second: Any,
    epsilon: float,
    time_limit: float | None = 10.0,
    *,
    progress: bool = True,
    **options: Any,
) -> bool | None:
    """Return whether the interleaving distance is at most ε.

    This is faster than `distance`, unless ε is very close to the distance.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    epsilon : float
        The threshold.
    time_limit : float or None, default 10.0
        Seconds after which to give up. None runs to the end.
    progress : bool, default True
        Whether a run of more than a second shows its progress on standard error.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    bool or None
        A proven answer, or None if time ran out. Test for that with ``is None``.

    Warns
    -----
    InexactWarning
        If time ran out.

    See Also
    --------
    distance : The distance itself.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> G = MergeTree([2, 2, -1], [0, 2, 5])
    >>> within(T, G, 1.0), within(T, G, 0.99)
    (True, False)
    """
    return exact.within(*two_trees(first, second, options), epsilon, time_limit, progress)


def bounds(
    first: Any,
    second: Any,
    max_leaves: int | None = 15,
    *,
    time_limit: float | None = 60.0,
    solver: str = "CBC",
    mip_only: bool = False,
    progress: bool = True,
    **options: Any,
) -> Result:
    """Return Pegoraro's lower and upper bounds on the interleaving distance.

    They come from the paper's bottom-up binary programs for W↓ and W↑. `distance` is exact and
    usually faster; use this to study the paper's method or to compare with it.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    max_leaves : int or None, default 15
        A larger tree is pruned to this many leaves, though a forest keeps all its components.
        The interval is widened, so that it holds for the *unpruned* trees. None does not prune.
        At most 300 leaves may remain.
    time_limit : float or None, default 60.0
        Seconds after which to return the interval proven so far. None runs to the end.
    solver : {"CBC", "HIGHS", "GUROBI"}, default "CBC"
        The python-mip solver. Only CBC comes installed.
    mip_only : bool, default False
        Whether to send every program to python-mip. By default a greedy pass settles most of
        them first. The values are the same either way, and this way is slower.
    progress : bool, default True
        Whether a run of more than a second shows its progress on standard error.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    Result
        Its coupling is between the unpruned trees, and costs at most the upper bound.

    Warns
    -----
    InexactWarning
        If time ran out. The interval still holds, but its ends may not be the paper's.

    See Also
    --------
    estimate : The paper's third variant.
    bounds_model : One of the binary programs, to read or to write out.

    Notes
    -----
    Both bounds solve binary programs for pairs of subtrees, so `distance` is mostly faster.

    References
    ----------
    M. Pegoraro. A graph-matching formulation of the interleaving distance between merge trees.
    AIMS Mathematics 10(6), 2025.

    Examples
    --------
    >>> T = MergeTree([3, 3, 4, 4, -1], [0, 1, 2, 3, 5])
    >>> G = MergeTree([2, 2, -1], [0, 2, 5.5])
    >>> result = bounds(T, G)
    >>> result.lower, result.upper, result.coupling.pairs.tolist()
    (1.0, 1.0, [[0, 0], [2, 1], [4, 2]])
    """
    names = input_names(first, second)
    first, second = two_trees(first, second, options)
    result = programs.bounds(first, second, max_leaves, time_limit, solver, mip_only, progress)
    result.input_names = names
    return result


def estimate(
    first: Any,
    second: Any,
    max_leaves: int | None = 15,
    *,
    time_limit: float | None = 60.0,
    solver: str = "CBC",
    mip_only: bool = False,
    progress: bool = True,
    **options: Any,
) -> float:
    """Return the paper's third variant, which can be above the distance or below it.

    It is the upper bound's program, with a deleted merge charged the length of the edge above it.

    Parameters
    ----------
    first, second, max_leaves, time_limit, solver, mip_only, progress
        As in `bounds`.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    float
        After pruning, it is at least half the largest persistence removed.

    Warns
    -----
    InexactWarning
        If time ran out. The value may then be above the variant's own.

    Examples
    --------
    >>> estimate(MergeTree([2, 2, -1], [0, 1, 4]), MergeTree([2, 2, -1], [0, 2, 5]))
    1.0
    """
    return programs.estimate(
        *two_trees(first, second, options), max_leaves, time_limit, solver, mip_only, progress
    )


def bounds_model(
    first: Any,
    second: Any,
    x: int | str | None = None,
    y: int | str | None = None,
    *,
    variant: Literal["upper", "lower", "estimate"] = "upper",
    solver: str = "CBC",
    **options: Any,
) -> Any:
    """Return the paper's program for W(x, y): minimise z subject to constraints (1)–(6).

    The variables are ``z``, ``a_<v>_<w>`` for each pair below (x, y) that can be coupled, and
    ``u_T<v>`` and ``u_G<w>``. A constraint's name starts with its number, as in ``c1_T0``. The
    lower bound's program has no (4), no (6) and no u terms in (5).

    Parameters
    ----------
    first, second : MergeTree or data
        The trees T and G.
    x, y : int or str, optional
        An inner vertex of each, with at most 30 leaves below it. By default, the roots.
    variant : {"upper", "lower", "estimate"}, default "upper"
        Whether the optimum is W↑, W↓ or the third variant's W.
    solver : {"CBC", "HIGHS", "GUROBI"}, default "CBC"
        The python-mip solver.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    mip.Model
        Not yet solved. Its coefficients are differences of heights, which solvers treat with a
        tolerance: rescale trees whose heights differ by 0.001 or less. Beyond about eight leaves
        it can be slow, so pass ``max_seconds`` to its ``optimize``.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> G = MergeTree([2, 2, -1], [0, 2, 4])
    >>> model = bounds_model(T, G)
    >>> model.optimize(max_seconds=10).name, round(model.objective_value, 6)
    ('OPTIMAL', 1.0)
    """
    return programs.bounds_model(*two_trees(first, second, options), x, y, variant, solver)


def bottleneck(first: Any, second: Any, **options: Any) -> float:
    """Return the bottleneck distance between the persistence diagrams of two merge trees.

    It is exact, and never above the interleaving distance. It is 0 for trees that have the same
    branches, however those are joined.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    float
        The distance; inf for forests with different numbers of components.

    See Also
    --------
    distance : Also compares which branch joins which.
    wasserstein : Adds up the costs of all the branches.

    Notes
    -----
    It is never above the interleaving distance, and between unrelated samples mostly equals it.

    References
    ----------
    D. Cohen-Steiner, H. Edelsbrunner and J. Harer. Stability of persistence diagrams. Discrete &
    Computational Geometry 37, 2007.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4])
    >>> bottleneck(T, MergeTree([-1], [0]))
    1.5
    """
    return diagrams.bottleneck(
        *two_trees(first, second, options),
    )


def wasserstein(first: Any, second: Any, order: float = 1, **options: Any) -> float:
    """Return the Wasserstein distance between the persistence diagrams of two merge trees.

    Each branch is moved to a partner or deleted, and the costs are added up. For order 1, a move
    costs the change in birth plus that in death, and a deletion costs the persistence.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    order : float, default 1
        The power p, from 1 to inf. The result is the p-th root of the least sum of the p-th powers
        of all the changes in birth and in death. A deleted branch shrinks to its middle.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    float
        The distance; inf for forests with different numbers of components.

    See Also
    --------
    bottleneck : The same for order inf.
    total_distance : Never below order 1, and it sees how the branches are joined.

    Notes
    -----
    In GUDHI's terms, both `order` and `internal_p` are p.

    References
    ----------
    M. Kerber, D. Morozov and A. Nigmetov. Geometry helps to compare persistence diagrams. Journal
    of Experimental Algorithmics 22, 2017.

    Examples
    --------
    >>> wasserstein([0, 5, 1, 4, 3], [0, 6, 1])
    2.0
    """
    return transport.wasserstein(*two_trees(first, second, options), order)


def total_distance(
    first: Any,
    second: Any,
    time_limit: float | None = 10.0,
    *,
    progress: bool = True,
    **options: Any,
) -> TotalResult:
    """Return the least length of branch that two trees do not share, or an interval around it.

    Where `distance` reports the one worst change, this adds them all up. It is exact on trees of
    up to eight leaves, and wherever it meets the `wasserstein` distance. Otherwise the search
    stops once it no longer improves.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    time_limit : float or None, default 10.0
        Seconds after which to return the interval so far.
    progress : bool, default True
        Whether to show the interval once the search has taken a second.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    TotalResult

    Warns
    -----
    InexactWarning
        If the result is only an interval.

    See Also
    --------
    changes : The same sum, with features paired by their places.

    Notes
    -----
    The lower end is the Wasserstein distance, so the interval stays open wherever it matters which
    branch joins which, unless the trees are small enough to try every matching.

    References
    ----------
    Cardona, Curry, Lam and Lesnick, *The Universal ℓᵖ-Metric on Merge Trees*, SoCG 2022.

    Examples
    --------
    >>> result = total_distance([0, 5, 1, 4, 3], [0, 6, 1])
    >>> result.upper, result.exact, result.to_frame()["amount"].tolist()
    (2.0, True, [1.0, 1.0])
    """
    return Settings.checked("total", time_limit).compare(
        *two_trees(first, second, options), progress
    )


def labelled_distance(
    first: Any, second: Any, labels: Any = None, *, mesh: float | None = None, **options: Any
) -> float:
    """Return d_lab, an upper bound on the interleaving distance that comes from a labelling.

    A label is a point in each tree, and every leaf has one. The result is the largest difference
    between the heights at which two labels meet in the one tree and in the other.

    Without `labels`, they are chosen by the heuristic of Curry, Hang, Mio, Needham and Okutan,
    *Decorated Merge Trees for Persistent Topology*. Both trees are subdivided at common levels,
    Gromov–Wasserstein couples their points, and each leaf is labelled with its heaviest partner.
    That needs POT and cubic time, about a minute at 1,000 leaves. It can be far above the
    distance: for forests, even inf.

    Parameters
    ----------
    first, second : MergeTree or data
        Both sublevel trees, or both superlevel trees.
    labels : array_like of shape (k, 2), dict or "names", optional
        Pairs of a vertex of `first` and a vertex of `second`, as ids or names, that include every
        leaf of both. A vertex may be in several. "names" pairs the vertices that have equal
        `MergeTree.labels`. Trees of any size are then quick.
    mesh : float, optional
        The heuristic's spacing of levels; inf adds none. By default a twentieth of the range of
        heights, or more if a tree would get over 2,500 points, which is the limit.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    float
        Never below the interleaving distance.

    See Also
    --------
    match : With ``labels="names"``, which items disagree.

    References
    ----------
    E. Munch and A. Stefanou. The ℓ∞-cophenetic metric for phylogenetic trees as an interleaving
    distance. Research in Data Science, 2019.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 4], labels=["a", "b"])
    >>> G = MergeTree([2, 2, -1], [2, 0, 4], labels=["a", "b"])
    >>> labelled_distance(T, G, "names"), labelled_distance(T, G, [("a", "b"), ("b", "a")])
    (2.0, 1.0)
    """
    return labelled.labelled_distance(*two_trees(first, second, options), labels, mesh)


def interpolate(
    first: Any,
    second: Any,
    t: float,
    *,
    coupling: Coupling | None = None,
    time_limit: float | None = 10.0,
    progress: bool = True,
    **options: Any,
) -> MergeTree:
    """Return the tree a fraction t of the way along a geodesic from one tree to another.

    Coupled leaves move toward their partners, and deleted branches shrink away.

    Parameters
    ----------
    first, second : MergeTree or data
        Two trees at a finite distance d.
    t : float
        From 0, which gives `first`, to 1, which gives `second`.
    coupling : Coupling, optional
        The coupling to move along, whose cost then stands in for d as an upper bound. Passing
        ``distance(first, second).coupling`` saves solving again for each t.
    time_limit, progress
        As in `distance`, which finds the coupling if none is given.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    MergeTree
        At distance t·d from `first` and (1 − t)·d from `second`, up to the rounding of its
        heights. No data lies behind it, so its `source` is -1 throughout.

    Warns
    -----
    InexactWarning
        If time ran out. The two distances are then at most t and 1 − t times the upper bound.

    Examples
    --------
    >>> T = MergeTree([2, 2, -1], [0, 1, 9])
    >>> G = MergeTree([2, 2, -1], [0, 3, 7])
    >>> interpolate(T, G, 0.25).height.tolist()
    [0.0, 1.5, 8.5]
    """
    return geodesic.interpolate(
        *two_trees(first, second, options), t, coupling, time_limit, progress
    )


def match(
    first: Any,
    second: Any = None,
    *,
    near: float | None = None,
    labels: Literal["names"] | None = None,
    scale: Literal["height", "rank"] | None = None,
    time_limit: float | None = 10.0,
    progress: bool = True,
    **options: Any,
) -> Match:
    """Pair the leaves of two trees: which feature of one input is which of the other.

    The pairs cost no more than the distance's upper end. Within that, each leaf gets its likeliest
    partner: the nearest, if the inputs share their space and their features stay about in place,
    and otherwise the one that sits most alike in its tree.

    Parameters
    ----------
    first : Result, MergeTree or data
        A result, or the first of two inputs.
    second : MergeTree or data, optional
        The second input.
    near : float, optional
        Pair only leaves that lie at most this far apart, in grid steps or in the units of the
        points. The pairs may then cost more than the distance.
    labels : "names", optional
        Pair the leaves that have equal names, as for two dendrograms of the same items. The table
        then ranks the items by their disagreement, and the picture is a tanglegram.
    scale : {"height", "rank"}, optional
        With `labels`: first let the heights of both trees run from 0 to 1, in proportion or by
        their ranks, since those of different linkages cannot be compared.
    time_limit, progress
        As in `distance`, which is worked out for two trees unless `near` or `labels` is given.
    **options
        As for `as_tree`, where an input is data and not yet a tree.

    Returns
    -------
    Match

    See Also
    --------
    changes : What changed between inputs that share their space.
    plot_match : Draw a match on the data.

    Notes
    -----
    Many matchings cost the same. This one prefers partners that lie close together if the features
    have stayed in place, and otherwise partners that are alike in height, size and surroundings.

    Examples
    --------
    >>> from mtkit import from_array
    >>> T, G = from_array([0, 5, 2, 6, 4]), from_array([2, 5, 0, 6, 4])
    >>> match(T, G)
    <Match: 3 pairs of 3 and 3 leaves, cost 0>
    >>> m = match(T, G, near=1)
    >>> m.pairs.tolist(), m.cost
    ([[0, 0], [1, 1], [2, 2]], 2.0)
    """
    if isinstance(first, Result) != (second is None):
        given = " and ".join(type(x).__name__ for x in (first, second) if x is not None)
        raise InputTypeError(
            f"match takes a Result or two inputs, not {given or None}; "
            "write match(r), match(T, G) or match(T, G, near=6)"
        )
    if isinstance(first, Result):
        refuse_options(options, first)
    if labels is not None:
        one_of(labels, "labels", ("names",))
        if near is not None:
            raise InputError(
                advice("`labels='names'` and `near=...` both choose the pairs; give one")
            )
        inputs = (first.first, first.second) if second is None else (first, second)
        return matches.match_names(two_trees(*inputs, options), scale)
    if scale is not None:
        raise InputError(advice("`scale=...` applies only with `labels='names'`; pass that too"))
    if isinstance(first, Result):
        return matches.match(first, near)
    if near is None:
        return matches.match(distance(first, second, time_limit, progress=progress, **options))
    return matches.match(two_trees(first, second, options), near)


def changes(
    before: Any,
    after: Any,
    min_size: int | None = None,
    near: float | None = None,
    **options: Any,
) -> Changes:
    """List the features that are gone, new and changed, each with its place and an amount.

    Features are partners where they overlap, so the inputs must share their space. There is no
    search, and the time grows about as the data does.

    Parameters
    ----------
    before, after : MergeTree or data
        Signals, images or volumes of one shape; values on one mesh; or clouds in one space. A tree
        must hold its data, and may be pruned.
    min_size : int, optional
        First remove the features of fewer items, as `prune` does. In noisy data, give it: a hot
        pixel is otherwise as large a change as a peak of its height.
    near : float, optional
        Also pair features that moved by up to this, in grid steps or in the units of the points.
        Otherwise one that moves by more than its width is gone and new.
    **options
        As for `as_tree`, such as ``superlevel=True`` for peaks.

    Returns
    -------
    Changes
        Print it for a summary, or see its `to_frame` and `plot_changes`.

    See Also
    --------
    match : Pairs features wherever they lie, for inputs that are not aligned.

    Notes
    -----
    The amount of a feature that is gone or new is the length of its branches. That of a pair is
    how far its peak moved, plus how much sooner it joins an elder pair in one input than in the
    other. Pairing by overlap is as in Betti matching.

    References
    ----------
    Stucki et al., "Topologically faithful image segmentation via induced matching of
    persistence barcodes", ICML 2023.

    Examples
    --------
    >>> print(changes([20, 0, 10, 0, 7, 0], [20, 0, 4, 0, 0, 0], superlevel=True))
    Peaks: 1 gone, 0 new, 1 changed; total 13.
    1. The peak at sample 4 (1 sample) vanished; amount 7.
    2. The peak at sample 2 (1 sample) fell from 10 to 4; amount 6.
    """
    options |= {} if min_size is None else {"min_size": min_size}
    found = differences.changes(two_trees(before, after, options), near)
    found.input_names = input_names(before, after)
    return found


labeled_distance = labelled_distance
