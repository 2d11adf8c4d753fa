"""Refusing trees whose heights cannot be averaged, or followed from one to the next."""

from ..errors import InputError
from ..pairwise.collection import Collection
from ..tree import warn_of_units

_OF_CLOUDS = {"distance": "distances between points", "radius": "Čech radii"}


def require_one_kind(collection: Collection) -> None:
    """Refuse heights that plainly measure different things, and warn of any other mixed units."""
    examples: dict[str, str] = {}
    for tree, name in zip(*collection, strict=True):
        if kind := "values on a grid" if tree.shape is not None else _OF_CLOUDS.get(tree.unit):
            examples.setdefault(kind, name)
    if len(examples) > 1:
        (one, first), (other, second), *_ = examples.items()
        raise InputError(
            f"the heights of tree {first!r} are {one}, and those of tree {second!r} are {other}; "
            "build all the trees in the same way"
        )
    warn_of_units(collection.trees)
