"""The data of a tree, laid flat for drawing: arrays only."""

from ..._arrays import Floats
from ...tree import MergeTree, positions
from .base import Limits, Projection, Scale, Window, padded_limits, tick_text, value_label
from .grids import MOST_PIXELS, depth_axis, image_aspect, of_image, of_signal
from .points import of_points

__all__ = [
    "Limits",
    "Projection",
    "Scale",
    "Window",
    "depth_axis",
    "image_aspect",
    "is_drawable",
    "padded_limits",
    "project",
    "tick_text",
    "value_label",
]


def is_drawable(tree: MergeTree) -> bool:
    """Return whether a tree holds data whose items have places."""
    return tree.domain is not None and tree.position is not None


def project(
    tree: MergeTree,
    *,
    beside: MergeTree | None = None,
    facing: Floats | None = None,
    index: int | None = None,
    window: Window | None = None,
    most_pixels: int = MOST_PIXELS,
) -> Projection:
    """Lay the data of a tree flat. The tree must be `is_drawable`.

    Parameters
    ----------
    tree : MergeTree
        The tree.
    beside : MergeTree, optional
        A tree that is drawn next to it. If they share a space, both get one view of it.
    facing : ndarray, optional
        The coordinates of a place that a rounded surface should turn toward the reader.
    index : int, optional
        The slice of a volume to show, along `depth_axis`, instead of a projection.
    window : pair of limits, optional
        The part to show, along x and along y. A large image or signal is then shown in more detail.
    most_pixels : int, default 640
        How many pixels the image of a grid may have along a side.
    """
    domain = tree.domain
    assert domain is not None
    if tree.shape is not None:
        long = [k for k, length in enumerate(domain.shape) if length > 1]
        if len(long) < 2:
            return of_signal(tree, domain, (long or [0])[0], window)
        return of_image(tree, domain, index, window, most_pixels)
    shared = beside is not None and is_drawable(beside) and positions.same_space(tree, beside)
    return of_points(tree, domain, beside if shared else None, facing, window)
