"""TIFF files: plain, GeoTIFF, ImageJ and OME."""

import logging
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import optional_module
from ..._remedies import advice
from ...build.describing import named_quantity
from ...errors import InputError
from ...tree.description import Axis, Description
from ..data import Data, Options, require_size
from ..nodata import holds
from ..packing import packing_note, unpacked
from ..source import Source
from .common import (
    caught_log,
    chosen_channel,
    chosen_key,
    damaged,
    library_errors,
    of_channel,
)
from .images import ORIENTATION, one_value, upright
from .tiff_tags import calibration, placed_axes

_CHANNEL_AXES = "CSE"  # tifffile's letters for channels, samples of a pixel, and wavelengths
_RGB, _PALETTE, _CMYK, _YCBCR = 2, 3, 5, 6
_JPEG = (6, 7)  # whose decoder turns YCbCr into RGB
_ALPHA = (1, 2)
_GDAL_NODATA = 42113


def read_tiff(source: Source, options: Options) -> Data:
    """Return one channel of the image or stack, at full resolution."""
    tifffile = optional_module("tifffile", "tifffile", "reading TIFF")
    notes: dict[str, None] = {}
    doubts: list[str] = []
    with (
        library_errors("TIFF"),
        caught_log("tifffile") as log,
        # An OME file may name others, which the user did not.
        tifffile.TiffFile(source.file, name="input", _multifile=False) as file,
    ):
        parts = _chosen_series(file, options)
        page, axes = parts[0].keyframe, parts[0].axes
        # The bytes of a colour count as one value, as in other images.
        is_colour = page.samplesperpixel <= 4 and page.dtype.itemsize == 1
        sizes = zip(axes, parts[0].shape, strict=True)
        require_size(
            (len(parts), *(n for axis, n in sizes if n > 1 and not (is_colour and axis == "S")))
        )
        require_size((page.tiledepth, page.tilelength, page.tilewidth))
        _require_whole(file, parts, source.size)
        if page.compression not in tifffile.TIFF.DECOMPRESSORS:
            optional_module("imagecodecs", "imagecodecs", "this TIFF's compression")
        stored = np.stack([part.asarray() for part in parts]).reshape(len(parts), *parts[0].shape)
        _require_no_complaint(log)
        # Given rows, columns and two bands with no names, tifffile writes a page for each row.
        if (
            parts[0].axes == "QYX"
            and len(parts) == 1
            and parts[0].shape[2] <= 4 < min(parts[0].shape[:2])
        ):
            if options.channel is None:
                remedy = advice("if it holds channels, pass `channel=1`")
                doubts.append("its short last axis was read as space; " + remedy)
            else:
                stored, axes = stored.reshape(1, *parts[0].shape), "YXC"
        values = _one_channel(stored, f"I{axes}", page, options, notes)
        absent = np.ma.getmaskarray(values) | _masked_out(file, page, values.shape)
        values = np.asarray(values)
        if (declared := page.tags.valueof(_GDAL_NODATA)) is not None and declared.strip():
            absent |= holds(values, float(declared.replace(",", ".")))
        if page.photometric == _PALETTE:
            values = _through_palette(values, page.colormap, file.is_imagej, options, doubts)
        attributes = calibration(file, page, options.channel, doubts)
        values = unpacked(values, attributes, options.nodata)
        placed, orientation = placed_axes(file, page), page.tags.valueof(ORIENTATION)
    if source.path and Path(f"{source.path}.msk").exists():
        doubts.append(advice("GDAL's .msk file beside it was not read; pass it as `mask=...`"))
    kept = [axis for axis in f"I{axes}" if axis not in _CHANNEL_AXES]
    slices = [(a, n) for a, n in zip(kept, values.shape, strict=True) if n > 1 or a in "YX"]
    if len(slices) > 3 and not options.kind and options.each is None:
        doubts.append(
            f"its axes {''.join((a for a, _ in slices))} were read as one grid; "
            + advice("settle it with `kind='grid'`, or with `each='row'` for a tree of each volume")
        )
    elif len(slices) > 2:
        notes[f"its {math.prod(n for _, n in slices[:-2]):,} pages are slices"] = None
    array = np.ma.array(values, mask=absent).reshape([n for _, n in slices])
    along = tuple(placed.get(a, Axis(role="time" if a == "T" else "space")) for a, _ in slices)
    description = Description("grid", along, named_quantity("", attributes))
    data = Data(array, description=description).noting(*notes, *packing_note(attributes))
    return of_channel(upright(data, orientation).noting(*doubts, doubt=True), options)


def _chosen_series(file: Any, options: Options) -> list[Any]:
    """Return the image to read, or several like pages that were written one by one."""
    full = [one for one in file.series if not (one.keyframe.is_reduced or one.keyframe.is_mask)]
    full = full or file.series
    if not full:
        raise damaged("TIFF", "it has no image")
    alike = len({(one.shape, one.dtype, one.axes) for one in full}) == 1
    if options.key is None and alike and not file.is_ome and all(len(one) == 1 for one in full):
        return full
    names = [one.name or str(k) for k, one in enumerate(full, 1)]
    numbered = [str(k) for k in range(1, len(full) + 1)]
    keys = numbered if options.key in numbered or len(set(names)) < len(names) else names
    return [full[keys.index(chosen_key(keys, options.key if full[1:] else None, "images"))]]


def _require_whole(file: Any, parts: list[Any], size: int) -> None:
    """Refuse a file that lacks pages or pixels. tifffile would drop them, or fill in zeros."""
    for part in parts:
        if part.dataoffset is not None:
            ends = [part.dataoffset + part.nbytes]
        elif any(page is None for page in part):
            raise InputError("some of its planes are missing, or in other files; save them as one")
        elif any(len(page.dataoffsets) < math.prod(part.keyframe.chunked) for page in part):
            raise damaged("TIFF", "a page lists too few strips or tiles")
        else:
            ends = [
                a + n for p in part for a, n in zip(p.dataoffsets, p.databytecounts, strict=True)
            ]
        if max(ends) > size:
            raise damaged("TIFF", "its pixels end early")
    # Each page points to the next, and the last to 0. tifffile does not follow ScanImage's chain.
    if not file.is_scanimage:
        file.filehandle.seek(file.pages.next_page_offset)
        if file.filehandle.read(file.tiff.offsetsize) != bytes(file.tiff.offsetsize):
            raise damaged("TIFF", f"its pages break off after the first {len(file.pages):,}")
    found = sum(series.size for series in file.series) // file.pages.first.size
    if found < (stated := _stated_pages(file)):
        raise damaged("TIFF", f"it has {found:,} of the {stated:,} pages that it states")


def _stated_pages(file: Any) -> int:
    """Return how many pages ImageJ or tifffile wrote, which may all lie behind the first."""
    first = file.pages.first
    if file.is_imagej:
        return int(file.imagej_metadata.get("images", 1))
    if first.shaped_description and (shape := re.search(r"shape\D*([\d, ]+)", first.description)):
        sizes = [int(n) for n in re.findall(r"\d+", shape[1]) if n != "1"]
        # A program that crops an image may keep the description of the whole.
        own = [n for n in first.shape if n != 1]
        if sizes[len(sizes) - len(own) :] == own:
            return math.prod(sizes) // first.size
    return 1


def _require_no_complaint(log: list[logging.LogRecord]) -> None:
    """Refuse the rarer damage that shows only in tifffile's log, if that is switched on."""
    for record in log:
        message = record.getMessage()
        # A single tag that cannot be read is left out, and is no loss of pixels.
        if (record.levelno >= logging.ERROR and "TiffTag" not in message) or "reshape" in message:
            raise damaged("TIFF", message.partition("> ")[2] or message)


def _one_channel(
    stored: NDArray[Any], axes: str, page: Any, options: Options, notes: dict[str, None]
) -> NDArray[Any]:
    """Return the array without its axes of channels, and masked where it is transparent."""
    at = [k for k, axis in enumerate(axes) if axis in _CHANNEL_AXES]
    moved = np.moveaxis(stored, at, range(-len(at), 0))
    channels = moved.reshape(*moved.shape[: moved.ndim - len(at)], -1)
    count, clear = channels.shape[-1], np.ma.nomask
    if page.extrasamples and page.extrasamples[-1] in _ALPHA and count == page.samplesperpixel:
        # tifffile calls the last of any four planes alpha, so it can be chosen too.
        if options.channel == count:
            return channels[..., -1]
        channels, clear, count = channels[..., :-1], channels[..., -1] == 0, count - 1
    in_pixel = count == page.samplesperpixel - len(page.extrasamples)
    is_rgb = page.photometric == _RGB or (page.photometric == _YCBCR and page.compression in _JPEG)
    if in_pixel and count == 4 and page.photometric == _CMYK and options.grey:
        white = np.iinfo(channels.dtype).max
        light = white - channels.astype(float)
        channels, count, is_rgb = light[..., :3] * light[..., 3:] / white, 3, True
    if in_pixel and count == 3 and is_rgb:
        return np.ma.array(one_value(channels, options, notes), mask=clear)
    return np.ma.array(channels[..., chosen_channel(count, options)], mask=clear)


def _masked_out(file: Any, page: Any, shape: tuple[int, ...]) -> Any:
    """Return the cells that a page of transparency hides, as GDAL writes one."""
    for series in file.series:
        mask = series.keyframe
        if mask.is_mask and mask is not page and math.prod(shape) == mask.size:
            return mask.asarray().reshape(shape) == 0
    return False


def _through_palette(
    indices: NDArray[Any], palette: Any, is_imagej: bool, options: Options, doubts: list[str]
) -> NDArray[Any]:
    """Return the stored values, unless their colours are asked for or are all that they mean."""
    colours = (palette >> 8 if palette.max() > 255 else palette).T.astype(np.int16)
    indices, steps = indices.astype(np.uint16), np.diff(colours[:, 0])
    if options.grey:
        return one_value(colours[indices], Options(grey=True), {})
    shown = colours[np.unique(indices)]
    is_grey = (shown == shown[:, :1]).all()
    is_ramp = (steps > 0).all() or (steps < 0).all()
    if is_imagej or (is_grey and is_ramp):
        return indices
    if is_grey:
        doubts.append("its stored values only number the greys of a palette, so those were read")
        return colours[indices, 0]
    doubts.append(
        advice(
            "it has a palette, and the stored values were read; for its brightness, pass "
            "`grey=True`"
        )
    )
    return indices
