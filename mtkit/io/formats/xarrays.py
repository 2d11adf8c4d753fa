"""The values of an xarray, whether it comes from a file or from the user."""

from typing import Any

import numpy as np

from ..._checks import optional_module, with_mask
from ..._remedies import advice
from ...build.describing import described
from ..data import Data
from ..nodata import filled_in
from ..packing import PACKING, line, out_of_range, packing_note, unpacked


def is_packed(array: Any) -> bool:
    """Return whether an xarray has stored numbers, with attributes that give their values.

    Arithmetic keeps the attributes and drops the encoding. So floats that have no encoding may
    have been unpacked by hand.
    """
    if line(array.attrs) == (1, 0) and "_Unsigned" not in array.attrs:
        return False
    return array.dtype.kind in "iu" or "dtype" in getattr(array, "encoding", {})


def read_xarray(array: Any, nodata: float | None) -> Data:
    """Return the values with their description, masked where attributes call them missing."""
    given, attributes = with_mask(array, "the array"), getattr(array, "attrs", {})
    data, encoding = Data(given, description=described(array)), getattr(array, "encoding", {})
    if given.dtype.kind not in "iuf" or not attributes:
        return data
    stored, hidden = np.ma.getdata(given), np.ma.getmask(given)
    if is_packed(array):
        xarray = optional_module("xarray", "xarray", "unpacking an xarray")
        packing = {name: attributes[name] for name in PACKING if name in attributes}
        decoded = xarray.decode_cf(xarray.Dataset({"v": (array.dims, stored, packing)}))
        values = unpacked(stored, attributes, nodata, decoded["v"].values)
        return data.holding(np.ma.array(values, mask=hidden)).noting(*packing_note(attributes))
    data = data.holding(np.ma.array(given, mask=filled_in(stored, attributes)))
    if "dtype" in encoding:
        outside = out_of_range(_packed_again(stored, encoding), {**encoding, **attributes})
        return data.holding(np.ma.array(data.values, mask=outside & ~np.isnan(stored)))
    if line(attributes) != (1, 0):
        note = "its scale_factor and add_offset were not applied, since it holds floats; "
        return data.noting(note + "unpack it with xarray.decode_cf, or drop them", doubt=True)
    # If most cells lie outside, the range is left over from before some arithmetic.
    shown = ~np.ma.getmaskarray(data.values) & ~np.isnan(stored)
    if 0 < (count := (out_of_range(stored, attributes) & shown).sum()) <= shown.sum() / 2:
        note = f"cells outside the valid range in its attributes were read as data ({count:,}); "
        return data.noting(note + advice("leave them out with `mask=...`"), doubt=True)
    return data


def _packed_again(values: Any, encoding: dict[str, Any]) -> Any:
    """Return the numbers that xarray has unpacked, since it leaves their valid range as it is."""
    (scale, offset), dtype = line(encoding), np.dtype(encoding["dtype"])
    if values.dtype == dtype and (scale, offset) == (1, 0):
        return values
    stored = (values.astype(float) - offset) / scale
    if dtype.kind not in "iu":
        return stored
    return np.rint(np.nan_to_num(stored)).astype(np.int64).astype(dtype)
