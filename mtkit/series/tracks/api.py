"""`track`: following the leaves of trees through a series."""

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from ..._arrays import Ints, follow
from ..._checks import flag, non_negative, whole_number
from ..._remedies import advice, option
from ...errors import InputError, warn_of_input
from ...pairwise.collection import Trees, collect
from ...pairwise.progress import Bar
from ...tree import MergeTree
from ...tree.cores import measure_cores
from ..kinds import require_one_kind
from .features import Features, features_of
from .linking import Linker
from .merges import Frame, absorbed
from .space import Space, require_one_space, warn_of_space
from .table import Tracks, track_table
from .times import in_time_order, ticks, warn_of_time

if TYPE_CHECKING:
    import pandas

SPACING_FRAMES, SPACING_LEAVES = 10, 500  # the sample that gives the default of `near`
JUMP = 6  # times the usual step, which a random walk all but never takes


def track(
    trees: Trees, near: float | None, progress: bool, reach: float | None, memory: int | None
) -> "pandas.DataFrame":
    """Follow features through a series of frames, and return a table like trackpy's."""
    if near is not None and reach is not None:
        raise InputError(advice("`near=...` and `reach=...` both limit a move; give one of them"))
    name, limit = ("near", near) if reach is None else ("reach", reach)
    limit = None if limit is None else non_negative(limit, name)
    memory = None if memory is None else min(whole_number(memory, "memory", 0), 2**60)
    series = in_time_order(collect(trees, "trees"))
    trees = series.frames.trees
    require_one_space(series.frames)
    require_one_kind(series.frames)
    space = Space.of(trees[0], in_units=reach is not None)
    warn_of_time(series)
    warn_of_space(trees, space.in_units)
    with Bar(2 * len(trees), 1, "step", flag(progress, "progress")) as bar:
        cores = []
        for tree in trees:
            cores.append(measure_cores(tree))
            bar.advance(1)
        features = features_of(trees, cores, space, ticks(series, memory))
        straight = _usual_spacing(features, space) if limit is None else space.straight(limit)
        cell = _cell(trees[0], space)
        linker = Linker(features, space, straight, memory or 0, cell)
        linker.run(lambda: bar.advance(1))
    if limit is None:
        limit = space.curved(straight)
        _warn_of_jumps(linker, cell)
    frames = [Frame(tree, cores[k], features.of(k)) for k, tree in enumerate(trees)]
    table = track_table(series, cores, _tracks(linker, frames))
    table.attrs[name] = limit
    return table


def _cell(tree: MergeTree, space: Space) -> float:
    """Return the shortest side of a cell in the middle of a grid, or 0 for points."""
    if tree.shape is None:
        return 0.0
    middle = np.subtract([tree.shape] * len(tree.shape), 1) / 2
    sides = space.lengths(
        *(space.points(tree, middle + s * np.eye(len(middle))) for s in (-0.5, 0.5))
    )
    return float(sides.min(where=sides > 0, initial=sides.max()))


def _usual_spacing(features: Features, space: Space) -> float:
    count = len(features.fence) - 1
    sample = map(features.of, range(0, count, 1 + count // SPACING_FRAMES))
    gaps = [
        space.spacings(features.extreme[rows], SPACING_LEAVES) for rows in sample if rows[1:].size
    ]
    return float(np.median(np.concatenate(gaps))) if gaps else math.inf


def _warn_of_jumps(linker: Linker, cell: float) -> None:
    rows = np.flatnonzero(linker.after >= 0)
    if not len(rows):
        return
    steps = np.hypot.reduce(np.abs(linker.velocities(rows, linker.after)), axis=1)
    usual = float(np.median(steps))
    plausible = max(JUMP * usual, 3 * cell)
    if count := int((steps > plausible).sum()):
        warn_of_input(
            f"the default reach let tracks jump by up to {steps.max():.3g}, where the usual step "
            f"is {usual:.3g} ({count:,} such links); settle it by giving one, such as "
            + option("near", float(f"{plausible:.2g}"))
        )


def _tracks(linker: Linker, frames: list[Frame]) -> Tracks:
    """Return the chains of links, numbered as they appear, the most persistent first."""
    is_first = linker.before < 0
    first = follow(np.where(is_first, np.arange(len(is_first)), linker.before))
    ids = (np.cumsum(is_first) - 1)[first]

    def joined(backward: bool) -> Ints:
        other = np.full(is_first.sum(), -1)
        for now, then in itertools.pairwise(frames[::-1] if backward else frames):
            ticks = linker.features.tick[np.concatenate([now.rows[:1], then.rows[:1]])]
            if len(ticks) == 2 and np.ptp(ticks) == 1:
                own, heir = ids[absorbed(linker, now, then, backward)].T
                other[own] = heir
        return other

    frame = np.repeat(np.arange(len(frames)), np.diff(linker.features.fence))
    return Tracks(frame, linker.features.leaf, ids, joined(True), joined(False))
