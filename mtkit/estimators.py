"""scikit-learn transformers: from data to merge trees, and from merge trees to distances."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._checks import flag, one_of, optional_module
from ._files.disk import about
from .build import from_array, from_distances, from_points, from_simplex_tree
from .errors import InputError, InputTypeError
from .pairwise import pairwise
from .pairwise.collection import collect
from .pruning import prune
from .tree import MergeTree

if not TYPE_CHECKING:
    optional_module("sklearn", "scikit-learn", "a transformer of mtkit")

from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

__all__ = ["InterleavingDistance", "MergeTreeTransformer"]


# Trees are not a table, so `set_output` must leave them alone.
class MergeTreeTransformer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turn each sample into its merge tree. Nothing is learnt in `fit`.

    Parameters
    ----------
    kind : {"array", "points", "distances", "simplex_tree"}, default "array"
        What a sample is, and so which builder it goes to. "array" is a signal, an image or a
        volume. Samples may differ in size.
    superlevel, diagonals : bool, default False
        For arrays, as in `from_array`.
    filtration : {"rips", "cech"}, default "rips"
        For points, as in `from_points`.
    metric : str or callable, default "euclidean"
        For points, as in `from_points`.
    epsilon : float, optional
        Prune the branches whose persistence is below this.
    leaves : int, optional
        Keep at most this many branches.

    Examples
    --------
    >>> MergeTreeTransformer().fit_transform([[0, 3, 1], [2, 1, 2, 0]]).tolist()
    [<MergeTree: 2 leaves, value 0 to 3>, <MergeTree: 2 leaves, value 0 to 2>]
    """

    def __init__(
        self,
        kind: Literal["array", "points", "distances", "simplex_tree"] = "array",
        *,
        superlevel: bool = False,
        diagonals: bool = False,
        filtration: Literal["rips", "cech"] = "rips",
        metric: str | Callable[..., float] = "euclidean",
        epsilon: float | None = None,
        leaves: int | None = None,
    ) -> None:
        self.kind = kind
        self.superlevel = superlevel
        self.diagonals = diagonals
        self.filtration = filtration
        self.metric = metric
        self.epsilon = epsilon
        self.leaves = leaves

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters, and return the transformer."""
        self._builder()
        return self

    def transform(self, X: Any) -> NDArray[np.object_]:
        """Return a 1-D array with the tree of each sample: each item of a list, or each row."""
        build = self._builder()
        if isinstance(X, str | dict) or not isinstance(X, Iterable):
            raise InputTypeError(f"X must be a list or an array of samples, not {type(X).__name__}")
        trees = []
        for k, sample in enumerate(X.to_numpy() if hasattr(X, "to_numpy") else X):
            with about(f"sample {k}"):
                tree = build(sample)
                tree = tree if self.epsilon is None else prune(tree, self.epsilon)
                trees.append(tree if self.leaves is None else prune(tree, leaves=self.leaves))
        return np.array(trees, dtype=object)

    def _builder(self) -> Callable[[Any], MergeTree]:
        builders: dict[str, Callable[[Any], MergeTree]] = {
            "array": lambda a: from_array(a, self.superlevel, self.diagonals),
            "points": lambda X: from_points(X, self.filtration, self.metric),
            "distances": from_distances,
            "simplex_tree": from_simplex_tree,
        }
        one_of(self.kind, "kind", list(builders))
        for_arrays = flag(self.superlevel, "superlevel") or flag(self.diagonals, "diagonals")
        if for_arrays and self.kind != "array":
            raise InputError("superlevel and diagonals apply only to kind='array'; leave them out")
        if (self.filtration, self.metric) != ("rips", "euclidean") and self.kind != "points":
            raise InputError("filtration and metric apply only to kind='points'; pass that too")
        return builders[self.kind]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


class InterleavingDistance(TransformerMixin, BaseEstimator):
    """Turn merge trees into their distances from the trees seen in `fit`.

    The output suits any estimator with ``metric="precomputed"``. Where a pair is not solved
    exactly, it holds the upper bound, and an `InexactWarning` says how many such pairs there are.

    Parameters
    ----------
    method, time_limit, tolerance, max_leaves, n_jobs
        As in `pairwise`.
    progress : bool, default False
        Whether to show a bar.

    Attributes
    ----------
    trees_ : tuple of MergeTree
        The trees seen in `fit`.

    Examples
    --------
    >>> trees = [MergeTree([2, 2, -1], [0, 1, top]) for top in (4, 5, 7)]
    >>> InterleavingDistance().fit(trees[:2]).transform(trees[2:]).tolist()
    [[3.0, 2.0]]
    """

    def __init__(
        self,
        method: Literal["exact", "bounds"] = "exact",
        *,
        time_limit: float | None = 10.0,
        tolerance: float = 0.0,
        max_leaves: int | None = 15,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        self.method = method
        self.time_limit = time_limit
        self.tolerance = tolerance
        self.max_leaves = max_leaves
        self.n_jobs = n_jobs
        self.progress = progress

    def fit(self, X: Any, y: Any = None) -> Self:
        """Keep the trees, and return the transformer."""
        self.trees_ = collect(X, "X").trees
        return self

    def transform(self, X: Any) -> Floats:
        """Return the distances, with a row for each tree of X and a column for each fitted tree."""
        check_is_fitted(self)
        return self._distances(collect(X, "X").trees, self.trees_)

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Fit, and return the square matrix of the trees, solving each pair once."""
        return self._distances(self.fit(X).trees_, None)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Return a name for each column of the output."""
        check_is_fitted(self)
        return np.array([f"tree{k}" for k in range(len(self.trees_))], dtype=object)

    def _distances(self, trees: Any, others: Any) -> Floats:
        options = {name: getattr(self, name) for name in InterleavingDistance._get_param_names()}
        # A copy, since scikit-learn may write into its input and the matrix is read-only.
        return np.array(pairwise(trees, others, **options).upper)
