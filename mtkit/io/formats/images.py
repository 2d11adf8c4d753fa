"""PNG, JPEG, BMP, GIF and WebP images, and how any image's channels become one value a pixel."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._remedies import advice
from ..._warnings import silenced
from ...errors import InputError
from ...tree.description import Description
from ..data import MAX_VALUES, Data, Options, require_size
from ..source import Source
from .common import chosen_channel, of_channel

_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP")
_GREY_MODES = ("1", "L", "I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_LUMA = np.array([299, 587, 114])  # in thousandths, from ITU-R BT.601
ORIENTATION = 274  # the number of the tag
# For each orientation: whether to swap rows and columns, and then the direction of each.
_TURNS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}
_FEW_BITS = {"L;2": 3, "L;4": 15}  # the largest number that each stores


def read_image(source: Source, options: Options) -> Data:
    """Return the pixel values of the upright image, with NaN where the image is transparent."""
    from PIL import Image, ImageSequence

    notes: dict[str, None] = {}
    try:
        # Pillow warns of sizes below the limit here, and of metadata that is not used.
        with silenced(), Image.open(source.file, formats=_FORMATS) as image:
            # A camera's further pictures are previews, gain maps or the other eye's view.
            count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
            require_size((count, image.height, image.width))
            size, frames = image.size, []
            for frame in itertools.islice(ImageSequence.Iterator(image), count):
                if frame.size != size:
                    raise InputError("its pages differ in size; save them as separate files")
                frames.append(_pixels(frame, options, notes))
            orientation = image.getexif().get(ORIENTATION)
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
    data = Data(values, description=Description("grid")).noting(*notes)
    return of_channel(upright(data, orientation), options)


def upright(data: Data, orientation: Any) -> Data:
    """Return an image or a stack as a viewer shows it, given its EXIF orientation."""
    if orientation not in _TURNS:
        return data
    (is_transposed, down, across), axes = _TURNS[orientation], data.description.axes
    values = data.values
    if is_transposed:
        values, axes = values.swapaxes(-1, -2), (*axes[:-2], *axes[-2:][::-1])
    turned = data.holding(values[..., ::down, ::across]).described(axes=axes)
    return turned.noting("it was turned upright, as its EXIF orientation says")


def _pixels(image: Any, options: Options, notes: dict[str, None]) -> NDArray[Any]:
    stored = "".join(str(tile[3]) for tile in (getattr(image, "tile", None) or ())[:1])
    if image.mode in _GREY_MODES:
        chosen_channel(1, options)
        values, clear = np.array(image), image.info.get("transparency")
        if not isinstance(clear, int):
            return values
        # Pillow stretches a few bits to 0-255, and leaves the transparent value as it is stored.
        if clear <= (largest := _FEW_BITS.get(stored, 255)):
            clear *= 255 // largest
        return np.where(values == values.dtype.type(clear), np.nan, values)
    if ";16" in stored:
        raise InputError(
            "it has several channels of 16 bits, which would be cut to 8; save it as TIFF"
        )
    channels = np.asarray(image.convert("RGBA"))
    values, gaps = one_value(channels[..., :3], options, notes), channels[..., 3] == 0
    return np.where(gaps, np.nan, values) if gaps.any() else values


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
