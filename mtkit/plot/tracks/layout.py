"""Which tracks a picture shows, and where their lines run: arrays only."""

from typing import Any

import numpy as np

from ..._arrays import Floats, Ints
from ..._checks import positive_integer
from ...errors import InputError
from ...series.tracks.features import steady_places
from ...series.tracks.table import require_tracks
from ...tree import MergeTree
from ...tree.positions import axes, in_grid_of, periods
from ..data.features import is_dendrogram
from ..projection import Projection

_LIFE = ("first_frame", "last_frame", "splits_from", "merges_into")


class TrackLayout:
    """The rows of a table of tracks, with the tracks ranked by their persistence over all frames.

    Attributes
    ----------
    frame, leaf, rank, weight : ndarray
        For each row, by rank and then by frame. The weight is the persistence, with inf replaced.
    frame_names : dict
        The name of each frame that has one.
    row : ndarray
        Where each of those is in the table.
    ids, first, last : ndarray
        For each rank: the track, and its first and last frames among the rows.
    splits_from, merges_into : ndarray
        For each rank, another rank or -1.
    lives : dict
        For each rank, what the table says of its whole track, whichever of its rows are there.
    centroids : ndarray or None
        For each row, in the data's coordinates, if the table has them as numbers.
    """

    def __init__(self, table: Any) -> None:
        require_tracks(table, "persistence", *_LIFE)
        if not len(table):
            raise InputError("the table has no rows, so there are no tracks to draw; keep some")

        def whole(name: str) -> Ints:
            return table[name].fillna(-1).to_numpy(np.int64)

        weight = table["persistence"].fillna(0).to_numpy(float)
        endless = weight == np.inf
        weight = weight.clip(0, weight[~endless].max(initial=0) or 1.0)
        if (
            endless.any()
            and "size" in table.columns
            and (sizes := whole("size")[endless]).min() > 0
        ):
            weight[endless] *= np.sqrt(sizes / sizes.max())  # or a pond would outrank the sea
        ids, index = np.unique(whole("track"), return_inverse=True)
        ranking = np.argsort(-np.bincount(index, weight), kind="stable")
        self.ids, rank_of = ids[ranking], np.argsort(ranking)
        self.row = np.lexsort((whole("frame"), rank_of[index]))
        self.frame, self.leaf = whole("frame")[self.row], whole("leaf")[self.row]
        self.rank, self.weight = rank_of[index][self.row], weight[self.row]
        named = table.drop_duplicates("frame") if "frame_name" in table.columns else None
        self.frame_names: dict[int, Any] = (
            {} if named is None else dict(zip(named["frame"], named["frame_name"], strict=True))
        )
        self._fence = np.searchsorted(self.rank, np.arange(len(ids) + 1))
        starts, ends = self._fence[:-1], self._fence[1:] - 1
        self.first, self.last = self.frame[starts], self.frame[ends]

        self.lives = {name: whole(name)[self.row[starts]] for name in _LIFE}
        centroids = table[[name for name in table.columns if str(name).startswith("centroid_")]]
        are_numbers = centroids.shape[1] and all(kind.kind == "f" for kind in centroids.dtypes)
        self.centroids = centroids.to_numpy(float)[self.row] if are_numbers else None

        def other(name: str, when: str, at: Ints) -> Ints:
            track = whole(name)[self.row[at]]
            found = np.searchsorted(ids, track).clip(max=len(ids) - 1)
            is_shown = (ids[found] == track) & (whole(when)[self.row[at]] == self.frame[at])
            return np.where(is_shown, rank_of[found], -1)

        self.splits_from = other("splits_from", "first_frame", starts)
        self.merges_into = other("merges_into", "last_frame", ends)

    def leading(self, max_tracks: int | None) -> Ints:
        """Return the first ranks, or all of them for None."""
        most = len(self.ids) if max_tracks is None else positive_integer(max_tracks, "max_tracks")
        return np.arange(min(most, len(self.ids)))

    def rows(self, rank: int) -> Ints:
        """Return the rows of one track."""
        return np.arange(self._fence[rank], self._fence[rank + 1])

    def positions(self, tree: MergeTree, rows: Ints) -> Floats:
        """Return the places that some rows of one frame were linked by, like `tree.position`."""
        leaves = self.leaf[rows]
        own = np.asarray(tree.position, float)[leaves]
        # On a curve, the mark belongs on the extreme.
        if self.centroids is None or not self.centroids.shape[1] == own.shape[1] > 1:
            return own
        along = zip(axes(tree), self.centroids[rows].T, strict=True)
        return steady_places(tree, leaves, np.column_stack([a.index_of(at) for a, at in along]))

    def lanes(self, ranks: Ints) -> dict[int, int]:
        """Return a line of the graph for each of some ranks, near the tracks that it joins."""
        beside: dict[int, list[int]] = {rank: [] for rank in ranks.tolist()}
        for rank, others in beside.items():
            for other in (int(self.merges_into[rank]), int(self.splits_from[rank])):
                if other in beside:
                    others.append(other)
                    beside[other].append(rank)
        lane: dict[int, int] = {}
        stack = list(beside)[::-1]
        while stack:
            if (rank := stack.pop()) not in lane:
                lane[rank] = len(lane)
                stack += sorted(beside[rank])
        return lane


def places(
    projection: Projection, trees: tuple[MergeTree, ...], layout: TrackLayout, rows: Ints
) -> Floats:
    """Return where some rows, of any frames, are drawn in the projection of one frame."""
    frame, leaf = layout.frame[rows], layout.leaf[rows]
    xy, shown = np.empty((len(frame), 2)), projection.tree
    if shown.shape is None:
        # Other frames have other points, so they need the map that placed this frame's.
        assert shown.domain is not None and shown.domain.points is not None
        items = np.flatnonzero(shown.membership.edges >= 0)
        points, drawn = shown.domain.points[items], projection.place(items)
        origin = points.mean(axis=0)
        if points.shape[1] == 2:
            linear, origin, shift = np.eye(2), np.zeros(2), np.zeros(2)
        else:
            shift = drawn.mean(axis=0)
            linear = np.linalg.lstsq(points - origin, drawn - shift)[0]
    for k in np.unique(frame).tolist():
        tree, leaves = trees[k], leaf[frame == k]
        own = layout.positions(tree, rows[frame == k])
        if shown.shape is None:
            at = (own - origin) @ linear + shift
            if len(origin) == 1:  # on a line, the upward axis of the picture is no coordinate
                spread = projection.place(tree.source[leaves] % len(shown.membership.edges))[:, 1]
                at[:, 1] = spread if is_dendrogram(shown) else tree.values[leaves]
        else:
            at = _between_cells(projection, in_grid_of(shown, tree, own))
        if projection.kind == "signal":
            at = np.column_stack([at[:, 0], tree.values[leaves]])
        xy[frame == k] = at
    return xy


def _between_cells(projection: Projection, index: Floats) -> Floats:
    """Return where fractional indices of a grid are drawn, also beyond its edges."""
    shape = np.array(projection.tree.shape)
    low = np.floor(index).astype(np.int64).clip(0, (shape - 2).clip(0))

    def place(cells: Ints) -> Floats:
        return projection.place(np.ravel_multi_index(tuple(cells.T), tuple(shape), mode="clip"))

    steps = [place(low + step) - place(low) for step in np.eye(len(shape), dtype=np.int64)]
    return place(low) + np.einsum("nk,knd->nd", index - low, steps)


def path(projection: Projection, positions: Floats, xy: Floats) -> Floats:
    """Return the line through some positions, drawn at `xy`, with a break at each seam."""
    tree = projection.tree
    if not tree.description.periodic or tree.shape is None:
        return xy
    index, period = np.rint(positions).clip(0, np.subtract(tree.shape, 1)), periods(tree)
    step = np.diff(index, axis=0)
    wraps = (period > 0) & (np.abs(step) > period / 2)
    step = step - wraps * np.sign(step) * period
    parts, done = [], 0
    for k in np.flatnonzero(wraps.any(axis=1)).tolist():
        parts.append(xy[done : k + 1])
        done, shares = k + 1, np.linspace(0, 1, int(np.abs(step[k]).max()) + 1)
        walk = np.rint(index[k] + shares[:, None] * step[k]).astype(np.int64) % tree.shape
        along = projection.place(np.ravel_multi_index(tuple(walk.T), tree.shape))
        if projection.kind == "signal":
            along[:, 1] = xy[k, 1] + shares * (xy[k + 1, 1] - xy[k, 1])
        for j in np.flatnonzero(np.abs(np.diff(walk, axis=0)).max(axis=1) > 1).tolist():
            parts.append(np.array([along[j], [np.nan, np.nan], along[j + 1]]))
    return np.vstack([*parts, xy[done:]])
