"""FITS images and tables, through Astropy."""

import io
from typing import Any

import numpy as np

from ..._checks import optional_module
from ..._remedies import advice, option
from ...build.describing import named_quantity
from ...errors import InputError
from ...tree.description import Axis, Description
from ..data import Data, Options, require_size
from ..nodata import holds
from ..source import MAX_BINARY_BYTES, Source
from .common import chosen_key, damaged, library_errors

_FLAGS, _ERRORS = ("MASK", "DQ", "BPM", "FLAGS"), ("UNCERT", "ERR")
_CHANNELS = ("STOKES", "COMPLEX")


def read_fits(source: Source, options: Options) -> Data:
    """Return the image or table that `key` names or numbers. The first, the primary, is 0."""
    fits = optional_module("astropy.io.fits", "astropy", "reading FITS")
    with library_errors("FITS"), fits.open(_stream(source), memmap=False) as units:
        filled = [k for k, unit in enumerate(units) if _shape(unit) and all(_shape(unit))]
        keys = [units[k].name or str(k) for k in filled]
        if len(set(keys)) < len(keys) or (options.key or "").isdecimal():
            keys = list(map(str, filled))
        likely = [key for key in keys if key not in (*_FLAGS, *_ERRORS)]
        key = chosen_key(keys, options.key, "images and tables", likely)
        number = filled[keys.index(key)]
        unit = units[number]
        if str(unit.header.get("PIXTYPE")).upper() == "HEALPIX":
            raise InputError(
                "it is a HEALPix map, whose cells lie on a sphere and not in rows; project it with "
                "healpy.cartview(map, return_projected_map=True), and pass that with "
                + option("periodic", 1)
            )
        require_size(_shape(unit))
        if units.fileinfo(number)["datLoc"] + unit.size * (not _is_packed(unit)) > source.size:
            raise damaged("FITS", "its data end early")
        if not unit.is_image:
            return Data(_table(unit)).noting(f"its table {key!r}")
        data = _image(unit).noting(f"its image {key!r}")
        for other in (units[k] for k in filled if unit.name not in _FLAGS):
            beside = other.is_image and (other.shape, other.ver) == (unit.shape, unit.ver)
            if beside and other.name in _FLAGS:
                data = _flagged(data, other)
    return data


def _image(unit: Any) -> Data:
    header, values = unit.header, unit.data
    # Astropy leaves blanks as they are in unsigned images.
    if header.get("BLANK") is not None and values.dtype.kind in "iu":
        values = np.ma.masked_equal(values, header["BLANK"] + int(header.get("BZERO", 0)))
    kinds = (header.get(f"CTYPE{values.ndim - k}") for k in range(values.ndim))
    axes = tuple(
        Axis(role="channel" if str(kind).upper() in _CHANNELS and length > 1 else "space")
        for kind, length in zip(kinds, values.shape, strict=True)
    )
    quantity = named_quantity("", {"units": header.get("BUNIT")})
    return Data(values, description=Description("grid", axes, quantity))


def _table(unit: Any) -> Any:
    table = optional_module("astropy.table", "astropy", "reading FITS").Table.read(unit)
    # TNULL is a stored number, and Astropy compares it with the scaled ones.
    for column in unit.columns:
        if isinstance(column.null, int) and (column.bzero or column.bscale):
            values = np.asarray(unit.data[column.name])
            null = column.null * (column.bscale or 1) + (column.bzero or 0)
            table.replace_column(column.name, np.ma.array(values, mask=holds(values, null)))
    return table


def _flagged(data: Data, flags: Any) -> Data:
    """Apply a mask as Astropy saves one. Other flags mean what their instrument says."""
    marked = flags.data != 0
    if flags.name == "MASK" and (flags.data == marked).all() and marked.mean() <= 0.5:
        return data.holding(np.ma.array(data.values, mask=marked))
    if not marked.any():
        return data
    note = f"the cells that its image {flags.name!r} flags were read as data ({marked.sum():,}); "
    return data.noting(note + advice("choose those to leave out with `mask=...`"), doubt=True)


def _stream(source: Source) -> Any:
    """Return what Astropy may open and close."""
    return source.path.open("rb") if source.path else io.BytesIO(source.content(MAX_BINARY_BYTES))


def _is_packed(unit: Any) -> bool:
    return type(unit).__name__ == "CompImageHDU"


def _shape(unit: Any) -> tuple[int, ...]:
    if unit.is_image:
        return tuple(unit.shape)
    return unit.header.get("NAXIS2", 0), -(-unit.header.get("NAXIS1", 0) // 8)
