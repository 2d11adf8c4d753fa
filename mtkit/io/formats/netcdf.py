"""NetCDF files, through xarray."""

import contextlib
import importlib.util
import io
import warnings
from typing import Any

import numpy as np

from ..._checks import optional_module
from ...build.describing import named_axis, named_quantity
from ...tree.description import Axis, Description
from ..data import Data, Options, require_size
from ..nodata import declared_missing, packed_nodata
from ..source import MAX_BINARY_BYTES, Source
from .common import chosen_key, damaged, library_errors

# What the cells of a variable with no _FillValue hold if they were never written.
_DEFAULT_FILL = {
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
    "i2": -32767,
    "i4": -2147483647,
}
# Each is turned off by name, since open_groups ignores decode_cf=False.
_DECODERS = ("mask_and_scale", "decode_times", "decode_timedelta", "decode_coords")
_HELPERS = ("bounds", "climatology", "coordinates", "grid_mapping")


def read_netcdf(source: Source, options: Options) -> Data:
    """Return a variable, unpacked, and without the cells that its attributes call missing."""
    xarray = optional_module("xarray", "xarray netCDF4", "reading NetCDF")
    engine = _engine(source)
    where: Any = source.path.resolve() if source.path else source.content(MAX_BINARY_BYTES)
    where = io.BytesIO(where) if isinstance(where, bytes) and engine != "netcdf4" else where
    settings = {
        "engine": engine,
        "create_default_indexes": False,
        **dict.fromkeys(_DECODERS, False),
    }
    with library_errors("NetCDF"), contextlib.ExitStack() as stack:
        if source.start.startswith(b"CDF"):
            groups = {"/": xarray.open_dataset(where, **settings)}
        else:
            groups = xarray.open_groups(where, **settings)
        variables, likely = {}, []
        for path, group in groups.items():
            stack.callback(group.close)
            helpers = " ".join(
                str(v.attrs.get(a, "")) for v in group.variables.values() for a in _HELPERS
            )
            for name, variable in group.variables.items():
                if variable.dtype.kind in "biuf" and variable.ndim:
                    key = f"{path}/{name}".lstrip("/")
                    variables[key] = variable
                    likely += [key] * (name not in group.dims and name not in helpers.split())
        # The library fills what is cut from such a file with zeros.
        if source.start.startswith(b"CDF\5") and groups["/"].nbytes > source.size:
            raise damaged("NetCDF", "its variables end early")
        key = chosen_key(list(variables), options.key, "variables", likely)
        variable = variables[key]
        require_size(variable.shape)
        stored, attributes = np.array(variable.values), dict(variable.attrs)
        default: dict[str, Any] = {"_FillValue": _DEFAULT_FILL.get(stored.dtype.str[1:], [])}
        missing = declared_missing(
            stored, attributes if "_Unsigned" in attributes else default | attributes
        )
        packing = {
            a: attributes[a] for a in ("scale_factor", "add_offset", "_Unsigned") if a in attributes
        }
        values = xarray.decode_cf(xarray.Dataset({"values": (variable.dims, stored, packing)}))
        unpacked = values["values"].values
        array = np.ma.array(
            unpacked, mask=missing | packed_nodata(stored, unpacked, options.nodata)
        )
        group = groups["/" + key.rpartition("/")[0]]
        along = {
            name: _scale(xarray, name, coordinate)
            for name in variable.dims
            if (coordinate := group.variables.get(name, groups["/"].variables.get(name)))
            is not None
            and coordinate.shape == (variable.sizes[name],)
        }
    axes = tuple(along.get(name) or named_axis(name) for name in variable.dims)
    axes *= len(set(variable.dims)) == len(axes)
    description = Description(None, axes, named_quantity(key.rpartition("/")[2], attributes))
    note = f"its variable {key!r} ({', '.join(variable.dims)})"
    return Data(array, description=description).noting(note)


def _scale(xarray: Any, name: str, coordinate: Any) -> Axis:
    """Return an axis with its coordinates unpacked, and as dates where they can be read so."""
    stored = xarray.Dataset({"values": ("index", np.array(coordinate.values), coordinate.attrs)})
    with warnings.catch_warnings(), contextlib.suppress(Exception):
        warnings.simplefilter("ignore")
        stored = xarray.decode_cf(stored, decode_timedelta=False).load()
    return named_axis(name, stored["values"].values, stored["values"].attrs)


def _engine(source: Source) -> str:
    if source.start.startswith((b"CDF\1", b"CDF\2")):
        return "scipy"
    installed = [name for name in ("netCDF4", "h5netcdf") if importlib.util.find_spec(name)]
    if installed == ["h5netcdf"] and not source.start.startswith(b"CDF"):
        return "h5netcdf"
    optional_module("netCDF4", "netCDF4", "reading NetCDF-4")
    return "netcdf4"
