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
OSCILLATING = ("rhythm", "sine")  # many long branches that are nearly alike, as in an EEG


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

    def rhythm() -> np.ndarray:  # 10 Hz sampled at 250 Hz, waxing and waning
        t, phase = np.arange(6 * leaves) / 250, rng.uniform(0, 2 * np.pi)
        wave = 20 * np.sin(2 * np.pi * 10 * t + phase) * (1 + 0.6 * np.sin(0.9 * t + phase))
        return wave + gaussian_filter(rng.normal(0, 25, t.size), 1)

    def sine() -> np.ndarray:
        return np.sin(2 * np.pi * np.arange(7 * leaves) / 25) + rng.normal(0, 0.1, 7 * leaves)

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
        case "rhythm":
            return "array", rhythm(), rhythm()
        case "sine":
            return "array", sine(), sine()
    raise ValueError(f"unknown family {family!r}; choose from {FAMILIES + OSCILLATING}")


def trees(family: str, leaves: int, seed: int) -> tuple[mt.MergeTree, mt.MergeTree]:
    """Return the merge trees of the two inputs."""
    kind, first, second = make(family, leaves, seed)
    build = mt.from_points if kind == "points" else mt.from_array
    return build(first), build(second)
