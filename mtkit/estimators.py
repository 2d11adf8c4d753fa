"""scikit-learn transformers: from data to merge trees, and from merge trees to distances."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._checks import one_of, optional_module
from ._files.disk import about
from ._remedies import joined
from .api.trees import prune
from .build.array import Periodic
from .errors import InputError, InputTypeError, warn_of_input
from .inputs.api import one_input
from .inputs.settings import KINDS, Settings, checked_settings
from .inputs.tables.frames import is_frame, read_frame
from .io.data import Options
from .methods import DEFAULT_MAX_LEAVES, DEFAULT_METHOD
from .pairwise import pairwise
from .pairwise.collection import collect
from .tree import MergeTree

if not TYPE_CHECKING:
    optional_module("sklearn", "scikit-learn", "a transformer of mtkit")

from sklearn import get_config
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

__all__ = ["InterleavingDistance", "MergeTreeTransformer"]


def _samples(X: Any) -> Iterable[Any]:
    """Return the items of a list, or the rows of a table without its ids and labels."""
    if not is_frame(X):
        return X
    if X.shape[-1] == 1 and hasattr(X, "iloc") and X.dtypes.iloc[0] == np.dtype(object):
        return X.iloc[:, 0]
    with about("X"):
        data = read_frame(X, Options())
    if data.doubts:
        warn_of_input("X: " + joined("; ", data.doubts))
    return data.values.reshape(len(data.values), -1)


def _trees(X: Any) -> tuple[MergeTree, ...]:
    """Return the trees in a list or a column. Other samples are taken as the transformer's are."""
    members = X.values() if isinstance(X, Mapping) else X
    return collect(list(np.ravel(MergeTreeTransformer().transform(members))), "X").trees


# scikit-learn's own wrapping would turn the trees into a table under its global setting too.
class MergeTreeTransformer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turn each sample into its merge tree. Nothing is learnt in `fit`.

    Parameters
    ----------
    kind : str, default "array"
        What a sample is: a kind of `as_tree`, or "simplex_tree". With "array", any array is a grid,
        and a table is read as `as_tree` reads it. Samples may differ in size, and may be paths.
    superlevel, diagonals, periodic, cech, metric
        As in `as_tree`.
    prune : float, optional
        Remove the branches whose persistence is below this.
    leaves : int, optional
        Then keep at most this many branches.
    min_size, floor : optional
        Before either, prune by size and by a floor, as in `prune`.
    filtration, epsilon
        Other spellings: ``filtration="cech"`` is ``cech=True``, and `epsilon` is `prune`.

    Examples
    --------
    >>> MergeTreeTransformer().fit_transform([[0, 3, 1], [2, 1, 2, 0]]).tolist()
    [<MergeTree: 2 leaves, value 0 to 3>, <MergeTree: 2 leaves, value 0 to 2>]
    """

    # For pickles that lack them.
    periodic: Periodic = False
    cech: bool = False
    prune: float | None = None
    min_size: int | None = None
    floor: float | None = None

    def __init__(
        self,
        kind: str = "array",
        *,
        superlevel: bool = False,
        diagonals: bool = False,
        filtration: Literal["rips", "cech"] = "rips",
        metric: str | Callable[..., float] = "euclidean",
        epsilon: float | None = None,
        leaves: int | None = None,
        periodic: Periodic = False,
        cech: bool = False,
        prune: float | None = None,
        min_size: int | None = None,
        floor: float | None = None,
    ) -> None:
        self.cech = cech
        self.prune = prune
        self.min_size = min_size
        self.floor = floor
        self.periodic = periodic
        self.kind = kind
        self.superlevel = superlevel
        self.diagonals = diagonals
        self.filtration = filtration
        self.metric = metric
        self.epsilon = epsilon
        self.leaves = leaves

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters, and return the transformer."""
        self._settings()
        return self

    def transform(self, X: Any) -> Any:
        """Return a 1-D array with the tree of each sample: each item of a list, or each row."""
        settings = self._settings()
        if isinstance(X, str | dict) or not (isinstance(X, Iterable) or is_frame(X)):
            raise InputTypeError(f"X must be a list or an array of samples, not {type(X).__name__}")
        trees = []
        for k, sample in enumerate(_samples(X)):
            found = one_input(f"sample {k}", sample, settings)
            with about(f"sample {k}"):
                tree = found.tree
                if self.kind == "simplex_tree" and found.kind != "tree":
                    raise InputTypeError(
                        "expected a gudhi.SimplexTree; for arrays, choose another kind"
                    )
                trees.append(tree if self.leaves is None else prune(tree, leaves=self.leaves))
        # Under the global setting, later steps need the index of X, where it has one.
        usual = get_config()["transform_output"] if hasattr(X, "iloc") else None
        if getattr(self, "_sklearn_output_config", {}).get("transform", usual) == "pandas":
            pandas = optional_module("pandas", "pandas", "set_output")
            return pandas.DataFrame({"tree": trees}, X.index if hasattr(X, "iloc") else None)
        return np.array(trees, dtype=object)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Take a pipeline's setting. With "pandas", the trees are a column under the index of X."""
        if transform is not None:
            one_of(transform, "transform", ("default", "pandas", "polars"))
            self._sklearn_output_config = {"transform": transform}  # the name that `clone` keeps
        return self

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Return the name of the output's one column."""
        return np.array(["tree"], dtype=object)

    def _settings(self) -> Settings:
        one_of(self.kind, "kind", ("array", *KINDS, "simplex_tree"))
        kind = None if self.kind in ("array", "simplex_tree") else self.kind
        settings = checked_settings(
            kind=kind,
            superlevel=self.superlevel,
            diagonals=self.diagonals,
            periodic=None if self.periodic is False else self.periodic,
            cech=self.cech or None,
            filtration=None if self.filtration == "rips" else self.filtration,
            metric=None if self.metric == "euclidean" else self.metric,
            prune=self.prune,
            min_size=self.min_size,
            floor=self.floor,
            epsilon=self.epsilon,
        )
        is_grid = self.kind == "array" or settings.reading.kind in ("signal", "grid")
        if (
            settings.superlevel or settings.diagonals or self.periodic is not False
        ) and not is_grid:
            raise InputError(
                "superlevel, diagonals and periodic apply only to kind='array'; leave them out"
            )
        if (settings.cech or settings.metric) and self.kind != "points":
            raise InputError("cech and metric apply only to kind='points'; pass that too")
        return replace(settings, kind_by_shape=lambda shape: "grid")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


class InterleavingDistance(TransformerMixin, BaseEstimator):
    """Turn merge trees into their distances from the trees seen in `fit`.

    Samples that are not trees yet are taken as `MergeTreeTransformer` takes them by default.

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
        method: str = DEFAULT_METHOD,
        *,
        time_limit: float | None = 10.0,
        tolerance: float = 0.0,
        max_leaves: int | None = DEFAULT_MAX_LEAVES,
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
        self.trees_ = _trees(X)
        return self

    def transform(self, X: Any) -> Floats:
        """Return the distances, with a row for each tree of X and a column for each fitted tree."""
        check_is_fitted(self)
        return self._distances(_trees(X), self.trees_)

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
