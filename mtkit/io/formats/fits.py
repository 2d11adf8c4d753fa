"""FITS images and tables, through Astropy."""

import io
from typing import Any

import numpy as np

from ..._checks import optional_module
from ...tree.description import Description
from ..data import Data, Options, require_size
from ..source import MAX_BINARY_BYTES, Source
from .common import chosen_key, damaged, library_errors


def read_fits(source: Source, options: Options) -> Data:
    """Return the image or table that `key` names or numbers. The first, the primary, is 0."""
    fits = optional_module("astropy.io.fits", "astropy", "reading FITS")
    with library_errors("FITS"), fits.open(_stream(source), memmap=False) as units:
        filled = [k for k, unit in enumerate(units) if _shape(unit) and all(_shape(unit))]
        keys = [units[k].name or str(k) for k in filled]
        if len(set(keys)) < len(keys) or (options.key or "").isdecimal():
            keys = list(map(str, filled))
        key = chosen_key(keys, options.key, "images and tables")
        number = filled[keys.index(key)]
        unit = units[number]
        require_size(_shape(unit))
        if units.fileinfo(number)["datLoc"] + unit.size * (not _is_packed(unit)) > source.size:
            raise damaged("FITS", "its data end early")
        if not unit.is_image:
            table = optional_module("astropy.table", "astropy", "reading FITS").Table.read(unit)
            return Data(table).noting(f"its table {key!r}")
        blank, values = unit.header.get("BLANK"), unit.data
        # Astropy leaves blanks as they are in unsigned images.
        if blank is not None and values.dtype.kind in "iu":
            values = np.ma.masked_equal(values, blank + int(unit.header.get("BZERO", 0)))
    return Data(values, description=Description("grid")).noting(f"its image {key!r}")


def _stream(source: Source) -> Any:
    """Return what Astropy may open and close."""
    return source.path.open("rb") if source.path else io.BytesIO(source.content(MAX_BINARY_BYTES))


def _is_packed(unit: Any) -> bool:
    return type(unit).__name__ == "CompImageHDU"


def _shape(unit: Any) -> tuple[int, ...]:
    if unit.is_image:
        return tuple(unit.shape)
    return unit.header.get("NAXIS2", 0), -(-unit.header.get("NAXIS1", 0) // 8)
