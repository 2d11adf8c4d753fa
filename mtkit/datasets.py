"""Real data for demos and lessons, read from the sample data that Matplotlib installs.

Nothing is downloaded, and each call returns a new array. The data is distributed by the
Matplotlib Development Team (https://matplotlib.org), who are to be credited for it.
"""

import io
from pathlib import Path

import numpy as np

from ._arrays import Floats
from ._checks import positive_integer
from .errors import InputError, MissingDependencyError

__all__ = ["eeg", "membrane", "portrait", "terrain"]


def terrain() -> Floats:
    """Return the elevations around the Jacksboro fault in Tennessee.

    Credit: Matplotlib's sample ``jacksboro_fault_dem.npz``.

    Returns
    -------
    ndarray of shape (344, 403)
        Whole metres, on a grid of 3 arc seconds.

    Examples
    --------
    >>> terrain().shape
    (344, 403)
    """
    with np.load(_sample("jacksboro_fault_dem.npz")) as archive:
        return archive["elevation"].astype(float)


def eeg() -> Floats:
    """Return four channels of an electroencephalogram.

    Credit: Matplotlib's sample ``eeg.dat``.

    Returns
    -------
    ndarray of shape (4, 800)
        One channel a row.
    """
    return np.fromfile(_sample("eeg.dat"), "<f8").reshape(-1, 4).T.copy()


def membrane() -> Floats:
    """Return a recording of a membrane potential, with its spikes.

    Credit: Matplotlib's sample ``membrane.dat``.

    Returns
    -------
    ndarray of shape (12000,)
        Evenly spaced samples.
    """
    return np.fromfile(_sample("membrane.dat"), "<f4").astype(float)


def portrait(quality: int | None = None) -> Floats:
    """Return a photograph of Grace Hopper in grey, as it is or after JPEG compression.

    Credit: Matplotlib's sample ``grace_hopper.jpg``.

    Parameters
    ----------
    quality : int, optional
        From 1 to 100: the quality at which the picture is saved as a JPEG and read again.

    Returns
    -------
    ndarray of shape (600, 512)
        Whole grey levels, from 0 for black to 255 for white.
    """
    from PIL import Image

    if quality is not None and positive_integer(quality, "quality") > 100:
        raise InputError(f"quality must be from 1 to 100, not {quality}")
    with Image.open(_sample("grace_hopper.jpg")) as colour:
        grey = colour.convert("L")
    if quality is None:
        return np.array(grey, float)
    file = io.BytesIO()
    grey.save(file, "JPEG", quality=int(quality))
    return np.array(Image.open(file), float)


def _sample(name: str) -> str:
    import matplotlib

    path = Path(matplotlib.get_data_path(), "sample_data", name)
    if not path.is_file():
        raise MissingDependencyError(
            f"this installation of Matplotlib lacks its sample {name}; reinstall it with "
            "`pip install --force-reinstall matplotlib`"
        )
    return str(path)
