"""Seeded pairs of inputs for benchmarks and tests.

`make(family, leaves, seed)` returns `(kind, first, second)`. Kind "points" goes to
`mtkit.from_points` (Rips) and kind "array" to `mtkit.from_array`. Trees from arrays have
about `leaves` leaves; trees from points have exactly that many.
"""

import numpy as np
from scipy.ndimage import gaussian_filter

import mtkit as mt

UNRELATED = ("gauss", "walk", "field")  # two independent samples
NEAR_COPIES = ("jitter", "walk-noise", "field-step")  # one sample, slightly disturbed
FEATURELESS = ("uniform", "white")  # very many branches of about the same length
FAMILIES = UNRELATED + NEAR_COPIES + FEATURELESS


def make(family: str, leaves: int, seed: int) -> tuple[str, np.ndarray, np.ndarray]:
    """Return the kind of input and the two inputs."""
    rng = np.random.default_rng(seed)

    def gauss() -> np.ndarray:  # the paper's simulation
        return rng.normal(5, np.abs(rng.normal(3, 1, 2)), (leaves, 2))

    def walk() -> np.ndarray:
        return rng.normal(size=4 * leaves).cumsum()

    def field() -> np.ndarray:
        side = int((60 * leaves) ** 0.5)
        values = gaussian_filter(rng.normal(size=(side, side)), 2)
        return values / values.std()

    match family:
        case "gauss":
            return "points", gauss(), gauss()
        case "walk":
            return "array", walk(), walk()
        case "field":
            return "array", field(), field()
        case "jitter":
            cloud = gauss()
            return "points", cloud, cloud + rng.normal(0, 0.02, cloud.shape)
        case "walk-noise":
            signal = walk()
            return "array", signal, signal + rng.normal(0, 0.2, signal.size)
        case "field-step":
            image = field()
            return "array", image, image + 0.05 * field()
        case "uniform":
            return "points", rng.random((leaves, 2)), rng.random((leaves, 2))
        case "white":
            return "array", rng.normal(size=3 * leaves), rng.normal(size=3 * leaves)
    raise ValueError(f"unknown family {family!r}; choose from {FAMILIES}")


def trees(family: str, leaves: int, seed: int) -> tuple[mt.MergeTree, mt.MergeTree]:
    """Return the merge trees of the two inputs."""
    kind, first, second = make(family, leaves, seed)
    build = mt.from_points if kind == "points" else mt.from_array
    return build(first), build(second)
