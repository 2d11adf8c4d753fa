"""PNG, JPEG, BMP, GIF and WebP images, and how any image's channels become one value a pixel."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._remedies import advice
from ...errors import InputError
from ...tree.description import Description
from ..data import MAX_VALUES, Data, Options, require_size
from ..source import Source
from .common import chosen_channel, of_channel

_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP")
_GREY_MODES = ("1", "L", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_LUMA = np.array([299, 587, 114])  # in thousandths, from ITU-R BT.601


def read_image(source: Source, options: Options) -> Data:
    """Return the pixel values as they are stored, with NaN where the image is transparent."""
    from PIL import Image, ImageSequence

    notes: dict[str, None] = {}
    try:
        with warnings.catch_warnings():
            # Pillow warns of sizes below the limit here, and of metadata that is not used.
            warnings.filterwarnings("ignore", module="PIL")
            with Image.open(source.file, formats=_FORMATS) as image:
                require_size((getattr(image, "n_frames", 1), image.height, image.width))
                size, frames = image.size, []
                for frame in ImageSequence.Iterator(image):
                    if frame.size != size:
                        raise InputError("its pages differ in size; save them as separate files")
                    frames.append(_pixels(frame, options, notes))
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
    values = np.stack(frames) if len(frames) > 1 else frames[0]
    return of_channel(Data(values, description=Description("grid")).noting(*notes), options)


def _pixels(image: Any, options: Options, notes: dict[str, None]) -> NDArray[Any]:
    if image.mode in _GREY_MODES:
        chosen_channel(1, options)
        values = np.array(image)
        clear = image.info.get("transparency")
        return np.where(values == clear, np.nan, values) if isinstance(clear, int) else values
    if any(";16" in str(tile[3]) for tile in getattr(image, "tile", None) or ()):
        raise InputError(
            "it has several channels of 16 bits, which would be cut to 8; save it as TIFF"
        )
    channels = np.asarray(image.convert("RGBA"))
    values, clear = one_value(channels[..., :3], options, notes), channels[..., 3] == 0
    return np.where(clear, np.nan, values) if clear.any() else values


def one_value(colours: NDArray[Any], options: Options, notes: dict[str, None]) -> NDArray[Any]:
    """Return the chosen one of red, green and blue, their common grey, or their brightness."""
    if options.channel is not None:
        return colours[..., chosen_channel(3, options)]
    if not (colours != colours[..., :1]).any():
        return colours[..., 0]
    if not options.grey:
        raise InputError(
            advice(
                "it is a colour image; pass `grey=True` to use its brightness, or choose a "
                "channel, as in `channel=1` for red"
            )
        )
    notes["colours were turned into brightness"] = None
    return colours @ _LUMA / 1000
