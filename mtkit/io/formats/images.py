"""Greyscale images, and stacks of them as volumes."""

import warnings
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..data import MAX_VALUES, Data, require_size

_FORMATS = ("PNG", "TIFF", "JPEG", "BMP", "GIF", "WEBP")
_GREY_MODES = ("1", "L", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_LUMA = np.array([299, 587, 114])  # in thousandths, from ITU-R BT.601


def is_image(start: bytes) -> bool:
    """Return whether the first bytes of a file are those of an image."""
    marks = (
        b"\x89PNG",
        b"II*\0",
        b"MM\0*",
        b"II+\0",
        b"MM\0+",
        b"\xff\xd8\xff",
        b"GIF87a",
        b"GIF89a",
    )
    bitmap = start[:2] == b"BM" and start[6:10] == bytes(4)
    return start.startswith(marks) or bitmap or (start[:4], start[8:12]) == (b"RIFF", b"WEBP")


def read_image(file: IO[bytes], grey: bool) -> Data:
    """Return the pixel values as they are stored, with NaN where the image is transparent."""
    from PIL import Image, ImageSequence

    notes: dict[str, None] = {}
    try:
        with warnings.catch_warnings():
            # Pillow warns of sizes below the limit here, and of metadata that is not used.
            warnings.filterwarnings("ignore", module="PIL")
            with Image.open(file, formats=_FORMATS) as image:
                require_size((getattr(image, "n_frames", 1), image.height, image.width))
                size, frames = image.size, []
                for frame in ImageSequence.Iterator(image):
                    if frame.size != size:
                        raise InputError("its pages differ in size; save them as separate files")
                    frames.append(_pixels(frame, grey, notes))
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(
            f"it is above the limit of {MAX_VALUES:,} values; crop or downsample it"
        ) from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, LookupError) as error:
        raise InputError(
            "the image is cut short, damaged or of a rare kind; save it again as PNG or TIFF"
        ) from error
    if len(frames) > 1:
        notes[f"its {len(frames):,} pages are the slices of a volume"] = None
    return Data(np.stack(frames) if len(frames) > 1 else frames[0], notes=tuple(notes))


def _pixels(image: Any, grey: bool, notes: dict[str, None]) -> NDArray[Any]:
    if image.mode in _GREY_MODES:
        values = np.array(image)
        clear = image.info.get("transparency")
        return np.where(values == clear, np.nan, values) if isinstance(clear, int) else values
    if any(";16" in str(tile[3]) for tile in getattr(image, "tile", None) or ()):
        raise InputError(
            "it has several channels of 16 bits, which would be cut to 8; save it with one channel"
        )
    channels = np.asarray(image.convert("RGBA"))
    colours, values = channels[..., :3], channels[..., 0]
    if (colours != colours[..., :1]).any():
        if not grey:
            raise InputError("it is a colour image; pass `grey=True` to use its brightness")
        notes["colours were turned into brightness, from 0 to 255"] = None
        values = colours @ _LUMA / 1000
    clear = channels[..., 3] == 0
    return np.where(clear, np.nan, values) if clear.any() else values
