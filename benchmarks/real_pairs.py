"""Pairs of real images, signals and clouds, from Matplotlib, scikit-image and scikit-learn.

The name of a pair of images is a source, what is done to it with any numbers that this takes, and
"peaks" or "valleys". That of a pair of clouds is a data set, what is done to it, and a number.
"""

import io
from pathlib import Path

import numpy as np
from matplotlib import cbook
from PIL import Image
from scipy.ndimage import gaussian_filter

import mtkit as mt

IMAGES = (
    "camera jpeg 75 peaks",
    "coins jpeg 75 peaks",
    "gravel jpeg 75 peaks",
    "grass jpeg 75 peaks",
    "brick jpeg 50 valleys",
    "moon jpeg 75 peaks",
    "coins noise 4 peaks",
    "terrain noise 3 peaks",
    "mri noise 2 peaks",
    "camera blur 0.5 peaks",
    "terrain blur 1 peaks",
    "hubble_deep_field channels 0 1 peaks",
    "astronaut channels 0 1 valleys",
    "motorcycle stereo peaks",
    "gravel halves peaks",
    "grass halves valleys",
    "membrane halves peaks",
    "terrain turned 2 peaks",
    "page turned 2 valleys",
)
CLOUDS = (
    "iris halves 0",
    "wine resampled 0",
    "wine projected 6",
    "breast_cancer halves 0",
    "breast_cancer resampled 0",
    "diabetes halves 0",
    "diabetes resampled 0",
    "digits halves 0",
    "digits resampled 0",
    "digits projected 30",
)


def trees(name: str) -> tuple[mt.MergeTree, mt.MergeTree]:
    """Return the merge trees of a pair."""
    what, action, *numbers = name.split()
    if numbers[-1].isdigit():
        first, second = map(mt.from_points, _clouds(what, action, int(numbers[0])))
    else:
        images = _images(what, action, [float(number) for number in numbers[:-1]])
        first, second = (mt.from_array(a, superlevel=numbers[-1] == "peaks") for a in images)
    return first, second


def _source(name: str) -> np.ndarray:
    if name == "terrain":
        return mt.datasets.terrain()
    if name == "mri":
        with cbook.get_sample_data("s1045.ima.gz") as file:
            return np.frombuffer(file.read(), ">u2").reshape(256, 256)
    if name == "membrane":
        return np.fromfile(cbook.get_sample_data("membrane.dat", asfileobj=False), np.float32)
    import skimage

    with Image.open(next((Path(skimage.__file__).parent / "data").glob(f"{name}.*"))) as image:
        return np.asarray(image)


def _images(what: str, action: str, numbers: list[float]) -> tuple[np.ndarray, np.ndarray]:
    if action == "stereo":
        return _source(f"{what}_left")[..., 1], _source(f"{what}_right")[..., 1]
    a = _source(what)
    if action == "channels":
        return a[..., int(numbers[0])], a[..., int(numbers[1])]
    a = a[..., 1] if a.ndim == 3 else a
    match action:
        case "halves":
            return a[: len(a) // 2], a[len(a) // 2 :]
        case "jpeg":
            file = io.BytesIO()
            Image.fromarray(a).save(file, "JPEG", quality=int(numbers[0]))
            return a, np.asarray(Image.open(file))
        case "blur":
            return a, gaussian_filter(a.astype(float), numbers[0])
        case "noise" | "turned":
            noisy = a + np.random.default_rng(0).normal(0, numbers[0], a.shape)
            return a, np.rot90(noisy) if action == "turned" else noisy
    raise ValueError(f"unknown action {action!r}")


def _clouds(what: str, action: str, number: int) -> tuple[np.ndarray, np.ndarray]:
    from sklearn import datasets

    points, rng = getattr(datasets, f"load_{what}")().data, np.random.default_rng(number)
    if what not in ("digits", "iris"):  # the others' columns have different units
        points = (points - points.mean(axis=0)) / points.std(axis=0)
    match action:
        case "halves":
            points = rng.permutation(points)
            return points[::2], points[1::2]
        case "resampled":
            first, second = (rng.permutation(points)[: len(points) * 9 // 10] for _ in range(2))
            return first, second
        case "projected":  # on that many principal axes
            centred = points - points.mean(axis=0)
            return points, centred @ np.linalg.svd(centred, full_matrices=False)[2][:number].T
    raise ValueError(f"unknown action {action!r}")
